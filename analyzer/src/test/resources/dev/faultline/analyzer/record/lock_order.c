#include "scenarios.h"

#define LOCK pthread_mutex_lock
#define UNLOCK pthread_mutex_unlock

static pthread_mutex_t a, b, c, gate, ring[5];
static pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
static sem_t baton;
static int phase, spin;
long counter;

static __attribute__((noinline)) void nest(pthread_mutex_t *outer, pthread_mutex_t *inner) {
  LOCK(outer);
  LOCK(inner);  // HERE
  UNLOCK(inner);
  UNLOCK(outer);
}

#define STEP(name, work) \
  THREAD(name) {         \
    work;                \
    pass_milestone();    \
    return argument;     \
  }

STEP(ab, nest(&a, &b))
STEP(ba, nest(&b, &a))

SCENARIO(inverted, "lock-order") { one_then_other(ab, ba); }

SCENARIO(within_one_thread, "") {
  pthread_join(spawn(ab, 0), 0);
  nest(&a, &c);
  nest(&c, &a);
}

SCENARIO(across_a_join, "") {
  pthread_join(spawn(ab, 0), 0);
  pthread_join(spawn(ba, 0), 0);
}

STEP(gated_ab, LOCK(&gate); nest(&a, &b); UNLOCK(&gate))
STEP(gated_ba, LOCK(&gate); nest(&b, &a); UNLOCK(&gate))
SCENARIO(under_a_gate, "") { one_then_other(gated_ab, gated_ba); }
SCENARIO(under_half_a_gate, "lock-order") { one_then_other(gated_ab, ba); }

STEP(reading_ab, pthread_rwlock_rdlock(&rw); nest(&a, &b); pthread_rwlock_unlock(&rw))
STEP(reading_ba, pthread_rwlock_rdlock(&rw); nest(&b, &a); pthread_rwlock_unlock(&rw))
STEP(writing_ba, pthread_rwlock_wrlock(&rw); nest(&b, &a); pthread_rwlock_unlock(&rw))
SCENARIO(under_a_read_lock, "lock-order") { one_then_other(reading_ab, reading_ba); }
SCENARIO(under_a_write_lock, "") { one_then_other(reading_ab, writing_ba); }

STEP(read_then_a, pthread_rwlock_rdlock(&rw); LOCK(&a); UNLOCK(&a); pthread_rwlock_unlock(&rw))  // HERE
STEP(a_then_read, LOCK(&a); pthread_rwlock_rdlock(&rw); pthread_rwlock_unlock(&rw); UNLOCK(&a))
STEP(a_then_write, LOCK(&a); pthread_rwlock_wrlock(&rw); pthread_rwlock_unlock(&rw); UNLOCK(&a))  // HERE
SCENARIO(among_readers, "") { one_then_other(read_then_a, a_then_read); }
SCENARIO(reader_and_writer, "lock-order") { one_then_other(read_then_a, a_then_write); }

static void spin_around(pthread_mutex_t *outer, pthread_mutex_t *inner) {
  while (__atomic_exchange_n(&spin, 1, __ATOMIC_ACQUIRE)) sched_yield();
  nest(outer, inner);
  __atomic_store_n(&spin, 0, __ATOMIC_RELEASE);
}
STEP(spun_ab, spin_around(&a, &b))
STEP(spun_ba, spin_around(&b, &a))
SCENARIO(under_a_gate_of_its_own, "") { one_then_other(spun_ab, spun_ba); }

STEP(b_try_a, LOCK(&b); REQUIRE(!pthread_mutex_trylock(&a)); UNLOCK(&a); UNLOCK(&b))
STEP(try_b_a, REQUIRE(!pthread_mutex_trylock(&b)); LOCK(&a); UNLOCK(&a); UNLOCK(&b))  // HERE
STEP(b_timed_a, LOCK(&b); REQUIRE(!pthread_mutex_timedlock(&a, &(struct timespec){0})); UNLOCK(&a); UNLOCK(&b))
SCENARIO(through_a_try, "") { one_then_other(ab, b_try_a); }
SCENARIO(through_a_time_out, "") { one_then_other(ab, b_timed_a); }
SCENARIO(after_a_try, "lock-order") { one_then_other(ab, try_b_a); }

STEP(ab_post, nest(&a, &b); sem_post(&baton))
STEP(wait_ba, sem_wait(&baton); nest(&b, &a))
SCENARIO(after_a_post, "") { one_then_other(ab_post, wait_ba); }

THREAD(ba_if_told) {
  LOCK(&c);
  int told = phase;
  UNLOCK(&c);
  if (told) nest(&b, &a);
  return argument;
}
STEP(ab_tell, nest(&a, &b); LOCK(&c); phase++; UNLOCK(&c))
SCENARIO(after_a_guarded_flag, "") { one_then_other(ab_tell, ba_if_told); }

STEP(ab_relaxed, nest(&a, &b); __atomic_store_n(&phase, 1, __ATOMIC_RELAXED))
STEP(relaxed_ba, if (__atomic_load_n(&phase, __ATOMIC_RELAXED)) nest(&b, &a))
SCENARIO(after_a_relaxed_flag, "") { one_then_other(ab_relaxed, relaxed_ba); }

static void count_between(pthread_mutex_t *outer, pthread_mutex_t *inner) {
  LOCK(outer);
  LOCK(&c);
  counter += 3;
  UNLOCK(&c);
  LOCK(inner);  // HERE
  UNLOCK(inner);
  UNLOCK(outer);
}
STEP(counting_ab, count_between(&a, &b); LOCK(&c); counter++; UNLOCK(&c))
STEP(counting_ba, LOCK(&b); counter += 2; LOCK(&a); counter--; UNLOCK(&a); UNLOCK(&b))  // HERE
STEP(ab_count, LOCK(&a); LOCK(&b); counter++; UNLOCK(&b); UNLOCK(&a))  // HERE
SCENARIO(past_an_update, "lock-order") { one_then_other(ab_count, counting_ba); }
SCENARIO(past_another_lock, "lock-order") { one_then_other(counting_ab, ba); }

STEP(a_then_ba, LOCK(&a); UNLOCK(&a); nest(&b, &a))
SCENARIO(if_sections_change_places, "lock-order") { one_then_other(ab, a_then_ba); }

STEP(ab_unless_closed, LOCK(&a); if (!phase) { LOCK(&b); UNLOCK(&b); } UNLOCK(&a))
STEP(close_then_ba, LOCK(&a); phase = 1; UNLOCK(&a); nest(&b, &a))
SCENARIO(unless_that_changes_a_decision, "") { one_then_other(ab_unless_closed, close_then_ba); }

THREAD(philosopher) {
  long seat = (long)argument;
  await_milestones(seat);
  nest(&ring[seat], &ring[(seat + 1) % 5]);
  pass_milestone();
  return 0;
}
SCENARIO(around_a_table, "lock-order") {
  pthread_t diners[5];
  for (long seat = 0; seat < 5; seat++) diners[seat] = spawn(philosopher, (void *)seat);
  for (long seat = 0; seat < 5; seat++) pthread_join(diners[seat], 0);
}

STEP(ab_and_bc, nest(&a, &b); nest(&b, &c))
STEP(ca, nest(&c, &a))
SCENARIO(with_too_few_threads, "") { one_then_other(ab_and_bc, ca); }

STEP(ab_then_anew, nest(&a, &b); pthread_mutex_destroy(&a); pthread_mutex_init(&a, 0))
SCENARIO(in_another_life, "") { one_then_other(ab_then_anew, ba); }
