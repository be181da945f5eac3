// The client requests of Helgrind and of DRD declare what only the program knows. Each twin line
// lacks its annotation, or lies outside what that covers.
// build: gcc -O2 -g -pthread
// build: gcc -O2 -g -pthread -DFOR_DRD
// expect: none
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#ifdef FOR_DRD
#include <valgrind/drd.h>
#define CHECK_AGAIN(variable) DRD_STOP_IGNORING_VAR(variable)
#define SIZE_BARRIER(barrier) ANNOTATE_BARRIER_INIT(barrier, 2, 0)
#define BEFORE_WAIT(barrier) ANNOTATE_BARRIER_WAIT_BEFORE(barrier)
#define AFTER_WAIT(barrier) ANNOTATE_BARRIER_WAIT_AFTER(barrier)
#define POST(semaphore) ANNOTATE_SEM_POST_PRE(semaphore)
#define TAKE(semaphore) ANNOTATE_SEM_WAIT_POST(semaphore)
#else
#include <valgrind/helgrind.h>
#define CHECK_AGAIN(variable) VALGRIND_HG_ENABLE_CHECKING(&variable, sizeof variable)
#define SIZE_BARRIER(barrier) VALGRIND_HG_BARRIER_INIT_PRE(barrier, 2, 0)
#define BEFORE_WAIT(barrier) VALGRIND_HG_BARRIER_WAIT_PRE(barrier)
#define AFTER_WAIT(barrier)
#define POST(semaphore) VALGRIND_HG_SEM_POST_PRE(semaphore)
#define TAKE(semaphore) VALGRIND_HG_SEM_WAIT_POST(semaphore)
#endif

static volatile long hits, table, letter, job, recycled, gauge, halves[2];
static char rwlock, barrier;

static void use_table(void) {
  hits++;  // HERE
  ANNOTATE_RWLOCK_ACQUIRED(&rwlock, !RACY);
  table++;  // HERE
  ANNOTATE_RWLOCK_RELEASED(&rwlock, !RACY);
}

static void meet(int own) {
  halves[own] = 1;  // HERE
  if (!RACY) BEFORE_WAIT(&barrier);
  pass_milestone();
  await_milestones(3);
  AFTER_WAIT(&barrier);
  REQUIRE(halves[!own]);  // HERE
}

static void *first(void *arg) {
  use_table();
  letter = 1;  // HERE
  ANNOTATE_HAPPENS_BEFORE(&letter);
  job = 1;  // HERE
  POST(&job);
  recycled = 1;  // HERE
  gauge = 1;     // HERE
  pass_milestone();
  meet(0);
  return arg;
}

static void *second(void *arg) {
  await_milestones(1);
  use_table();
  if (!RACY) ANNOTATE_HAPPENS_AFTER(&letter);
  letter++;  // HERE
  if (!RACY) TAKE(&job);
  job++;  // HERE
  if (!RACY) ANNOTATE_NEW_MEMORY(&recycled, sizeof recycled);
  recycled = 2;  // HERE
  ANNOTATE_IGNORE_WRITES_BEGIN();
  if (RACY) ANNOTATE_IGNORE_WRITES_END();
  gauge = 2;  // HERE
  ANNOTATE_IGNORE_WRITES_END();
  meet(1);
  return arg;
}

int main(void) {
  ANNOTATE_BENIGN_RACE_SIZED(&hits, sizeof hits, "approximate");
  if (RACY) CHECK_AGAIN(hits);
  SIZE_BARRIER(&barrier);
  return run_pair(first, second, 0);
}
