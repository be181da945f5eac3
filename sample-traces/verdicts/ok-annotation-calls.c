// The annotations that are functions declare what only the program knows. Each twin line lacks its
// annotation, or lies outside what that covers.
// build: gcc -O2 -g -pthread
// expect: none
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#define STUB(name, ...) \
  __attribute__((weak)) void name(__VA_ARGS__) {}
#define PLACE const char *file, int line
#define AT __FILE__, __LINE__

STUB(AnnotateHappensBefore, PLACE, const volatile void *tag)
STUB(AnnotateHappensAfter, PLACE, const volatile void *tag)
STUB(AnnotateBenignRaceSized, PLACE, const volatile void *start, long size, const char *why)
STUB(AnnotateIgnoreReadsBegin, PLACE)
STUB(AnnotateIgnoreReadsEnd, PLACE)
STUB(AnnotateRWLockAcquired, PLACE, const volatile void *lock, long writes)
STUB(AnnotateRWLockReleased, PLACE, const volatile void *lock, long writes)
STUB(__tsan_release, void *tag)
STUB(__tsan_acquire, void *tag)
STUB(__tsan_mutex_pre_lock, void *lock, unsigned flags)
STUB(__tsan_mutex_post_lock, void *lock, unsigned flags, int recursion)
STUB(__tsan_mutex_pre_unlock, void *lock, unsigned flags)
STUB(__tsan_mutex_post_unlock, void *lock, unsigned flags)

enum { TRY_FAILED = 1 << 5 };

static volatile long letter, parcel, table, account, gauge, peeked, attempts, statistics[2];
static char rwlock, mutex;

static void take_turn(int is_first) {
  statistics[RACY]++;  // HERE

  AnnotateRWLockAcquired(AT, &rwlock, !RACY);
  table++;  // HERE
  AnnotateRWLockReleased(AT, &rwlock, !RACY);

  unsigned flags = RACY && !is_first ? TRY_FAILED : 0;
  __tsan_mutex_pre_lock(&mutex, 0);
  attempts++;
  __tsan_mutex_post_lock(&mutex, flags, 0);
  account++;  // HERE
  if (flags) return;
  __tsan_mutex_pre_unlock(&mutex, 0);
  __tsan_mutex_post_unlock(&mutex, 0);
}

static void *first(void *arg) {
  take_turn(1);
  letter = 1;  // HERE
  AnnotateHappensBefore(AT, &letter);
  parcel = 1;  // HERE
  __tsan_release((void *)-1);
  gauge = 1;   // HERE
  peeked = 1;  // HERE
  pass_milestone();
  return arg;
}

static void *second(void *arg) {
  await_milestones(1);
  AnnotateIgnoreReadsBegin(AT);
  AnnotateIgnoreReadsBegin(AT);
  AnnotateIgnoreReadsEnd(AT);
  REQUIRE(gauge + peeked == 2);
  if (RACY) gauge = 2;  // HERE
  AnnotateIgnoreReadsEnd(AT);
  if (RACY) REQUIRE(peeked);  // HERE
  take_turn(0);
  AnnotateHappensAfter(AT, RACY ? &parcel : &letter);
  letter++;  // HERE
  __tsan_acquire((void *)(RACY ? -2L : -1L));
  parcel++;  // HERE
  return arg;
}

int main(void) {
  AnnotateBenignRaceSized(AT, &statistics[0], sizeof *statistics, "approximate");
  return run_pair(first, second, 0);
}
