// One thread uses blocks, and another frees them in every way. A semaphore makes it right.
// build: g++ -O0 -g -pthread
// build: g++ -O2 -g -pthread
// build: clang++ -O0 -g -pthread
// build: clang++ -O2 -g -pthread
// expect: no-race
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <mutex>
#include <semaphore.h>

struct Guarded {
  std::mutex guard;
};

enum { LARGE = 1 << 26 };

static sem_t handover;
long *freed, *resized, *deleted;
char *large;
Guarded *guarded;
volatile long seen;

static void *use(void *arg) {
  seen = freed[1];                                       // HERE
  seen = resized[1];                                     // HERE
  deleted[1] = 1;                                        // HERE
  seen = large[LARGE / 2];                               // HERE
  __atomic_fetch_add(&resized[2], 1, __ATOMIC_RELAXED);  // HERE
  guarded->guard.lock();
  guarded->guard.unlock();  // HERE
  if (!RACY) sem_post(&handover);
  pass_milestone();
  return arg;
}

// An optimiser makes a jump of this call.
__attribute__((noinline)) static void drop(void *block) {
  free(block);  // HERE
}

static void *discard(void *arg) {
  await_milestones(1);
  if (!RACY) sem_wait(&handover);
  free(freed);                                           // HERE
  resized = (long *)realloc(resized, 3 * sizeof(long));  // HERE
  delete[] deleted;                                      // HERE
  drop(large);
  delete guarded;  // HERE
  return arg;
}

int main() {
  sem_init(&handover, 0, 0);
  freed = (long *)calloc(4, sizeof(long));
  resized = (long *)calloc(4, sizeof(long));
  deleted = new long[4];
  large = (char *)calloc(LARGE, 1);
  guarded = new Guarded;
  return run_pair(use, discard, 0);
}
