#include "scenarios.h"

// These need no kinds: ExploreIT says what becomes of each.

static pthread_mutex_t a, b;
static pthread_cond_t changed;
static int flag, channel[2];
int counter, other;

static int locked(int change) {
  pthread_mutex_lock(&a);
  int before = counter;
  counter += change;
  pthread_mutex_unlock(&a);
  return before;
}

static int is_set(void) { return __atomic_load_n(&flag, __ATOMIC_SEQ_CST); }

static void set(void) { __atomic_store_n(&flag, 1, __ATOMIC_SEQ_CST); }

THREAD(increment) {
  counter++;
  return 0;
}

SCENARIO(lost_update, "") {
  run_pair(increment, increment, 0);
  REQUIRE(counter == 2);
}

THREAD(check_then_act) {
  if (locked(0) == 0) locked(1);
  return 0;
}

SCENARIO(two_sections, "") {
  run_pair(check_then_act, check_then_act, 0);
  exit(counter == 1 ? 0 : 3);
}

THREAD(cross) {
  if (argument) usleep(300000);
  pthread_mutex_lock(argument ? &a : &b);
  pthread_mutex_lock(argument ? &b : &a);
  pthread_mutex_unlock(&a);
  pthread_mutex_unlock(&b);
  return 0;
}

SCENARIO(cycle_behind_a_sleep, "") {
  pthread_t late = spawn(cross, &a);
  cross(0);
  pthread_join(late, 0);
}

THREAD(set_both) {
  *(volatile int *)&counter = 1;
  *(volatile int *)&other = 1;
  return 0;
}

THREAD(check_both) {
  int first = *(volatile int *)&counter;
  REQUIRE(*(volatile int *)&other >= first);
  return 0;
}

SCENARIO(many_threads, "") {
  pthread_t threads[60];
  for (int i = 0; i < 60; i++) threads[i] = spawn(i < 59 ? set_both : check_both, 0);
  for (int i = 0; i < 60; i++) pthread_join(threads[i], 0);
}

THREAD(say) {
  puts(argument);
  return 0;
}

SCENARIO(prints, "") {
  pthread_t first = spawn(say, "first"), second = spawn(say, "second");
  pthread_join(first, 0);
  pthread_join(second, 0);
}

THREAD(if_early) {
  if (!locked(0)) other = 1;
  return 0;
}

SCENARIO(race_on_another_path, "") {
  pthread_t thread = spawn(if_early, 0);
  locked(1);
  other = 2;
  pthread_join(thread, 0);
}

THREAD(spin) {
  while (!is_set()) {}
  return 0;
}

THREAD(poll_by) {
  while (!is_set()) argument ? usleep(1000) : sched_yield();
  return 0;
}

THREAD(poll_under_a_lock) {
  while (!locked(0)) {}
  return 0;
}

// Real time would take an hour for each try.
SCENARIO(spins_and_sleeps, "") {
  struct timespec before, after;
  clock_gettime(CLOCK_MONOTONIC, &before);
  pthread_t waiters[] = {spawn(spin, 0), spawn(poll_by, 0), spawn(poll_under_a_lock, 0)};
  sleep(3600);
  pthread_t napper = spawn(poll_by, &a);
  usleep(5000);
  set();
  locked(1);
  for (int i = 0; i < 3; i++) pthread_join(waiters[i], 0);
  pthread_join(napper, 0);
  clock_gettime(CLOCK_MONOTONIC, &after);
  REQUIRE(after.tv_sec - before.tv_sec >= 3600);
}

THREAD(work_then_signal) {
  for (volatile long i = 0; i < 3000000; i++) {}
  locked(1);
  pthread_cond_signal(&changed);
  return 0;
}

SCENARIO(watchdog, "") {
  pthread_t worker = spawn(work_then_signal, 0);
  struct timespec deadline = {time(0) + 60, 0};
  pthread_mutex_lock(&a);
  while (!counter) REQUIRE(pthread_cond_timedwait(&changed, &a, &deadline) == 0);
  pthread_mutex_unlock(&a);
  pthread_join(worker, 0);
}

THREAD(drain) {
  for (char byte; read(channel[0], &byte, 1) == 1;) counter++;
  return 0;
}

SCENARIO(input_through_a_pipe, "") {
  REQUIRE(pipe(channel) == 0);
  pthread_t reader = spawn(drain, 0);
  for (char byte; read(0, &byte, 1) == 1;) REQUIRE(write(channel[1], &byte, 1) == 1);
  close(channel[1]);
  pthread_join(reader, 0);
  REQUIRE(counter == 6);
}

THREAD(count_in_phases) {
  for (int phase = 0; phase < 5; phase++) {
    int *volatile target = phase == 3 ? &other : &counter;
    *target = phase + 10;
  }
  return 0;
}

THREAD(read_other) { return (void *)(long)*(volatile int *)&other; }

SCENARIO(races_in_one_phase, "") {
  pthread_t reader = spawn(read_other, 0);
  pthread_t worker = spawn(count_in_phases, 0);
  pthread_join(worker, 0);
  pthread_join(reader, 0);
}
