// Closing, initialising and allocating are writes. The twin's threads take turns with no order.
// build: gcc -O1 -g -pthread -fno-builtin
// expect: no-race
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>

static int used_first, closed_first;
static FILE *output, *input;
static pthread_mutex_t fresh_lock;
static long *_Atomic small, *_Atomic large;
static char *line;
static atomic_int turn;
static __thread volatile long seen;

static void pass_turn(int number) {
  if (!RACY) atomic_store(&turn, number);
  pass_milestone();
}

static void await_turn(int number) {
  await_milestones(number);
  if (!RACY) REQUIRE(atomic_load(&turn) == number);
}

static void *first(void *arg) {
  size_t room = 8;
  seen = write(used_first, "", 1);      // HERE
  fputs("text", output);                // HERE
  close(closed_first);                  // HERE
  pthread_mutex_init(&fresh_lock, 0);   // HERE
  seen = getline(&line, &room, input);  // HERE
  long *few = malloc(64);               // HERE
  long *many = calloc(1 << 20, 1);      // HERE
  atomic_store_explicit(&small, few, memory_order_relaxed);
  atomic_store_explicit(&large, many, memory_order_relaxed);
  pass_turn(1);
  return arg;
}

static void *second(void *text) {
  char letter;
  await_turn(1);
  seen = write(closed_first, "", 1);  // HERE
  close(used_first);                  // HERE
  fclose(output);                     // HERE
  pthread_mutex_lock(&fresh_lock);
  pthread_mutex_unlock(&fresh_lock);                                // HERE
  memcpy(&letter, text, 1);                                         // HERE
  atomic_load_explicit(&small, memory_order_relaxed)[7] = 1;        // HERE
  seen = atomic_load_explicit(&large, memory_order_relaxed)[5000];  // HERE
  return 0;
}

// The number of a closed descriptor comes back at once, and is another file then.
static void *use_own_files(void *arg) {
  for (int i = 0; i < 20; i++) {
    int own = open("/dev/null", O_WRONLY);
    REQUIRE(write(own, "", 1) == 1 && close(own) == 0);
    FILE *stream = fopen("/dev/null", "w");
    REQUIRE(fputc('.', stream) > 0 && fclose(stream) == 0);
  }
  return arg;
}

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static int answer;

static void *wake(void *changed) {
  await_milestones(2);
  pthread_mutex_lock(&guard);
  answer = 1;
  if (RACY) pthread_mutex_unlock(&guard);
  pthread_cond_signal(changed);  // HERE
  if (!RACY) pthread_mutex_unlock(&guard);
  return 0;
}

static void *wait_and_free(void *changed) {
  pthread_mutex_lock(&guard);
  pass_milestone();
  while (!answer) pthread_cond_wait(changed, &guard);
  pthread_mutex_unlock(&guard);
  free(changed);  // HERE
  return 0;
}

int main(void) {
  size_t room = 0;
  used_first = open("/dev/null", O_WRONLY);
  closed_first = open("/dev/null", O_WRONLY);
  output = fopen("/dev/null", "w");
  input = fmemopen("one\ntwo\n", 8, "r");
  REQUIRE(getline(&line, &room, input) == 4);
  run_pair(first, second, line);
  run_pair(use_own_files, use_own_files, 0);
  run_pair(wake, wait_and_free, calloc(1, sizeof(pthread_cond_t)));
}
