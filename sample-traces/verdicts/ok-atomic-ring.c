// A one-to-one ring whose indexes are only ever loaded and stored. The twin frees a slot early.
// build: gcc -O0 -g -pthread
// build: clang -O2 -g -pthread
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <stdatomic.h>

enum { SLOTS = 4, ITEMS = 200 };
struct ring {
  atomic_uint head, tail;
  volatile long slots[SLOTS];
};

static void *produce(void *arg) {
  struct ring *ring = arg;
  for (unsigned i = 0; i < ITEMS; i++) {
    while (i - ring->tail == SLOTS) sched_yield();
    ring->slots[i % SLOTS] = i;  // HERE
    if (i == SLOTS) pass_milestone();
    atomic_store_explicit(&ring->head, i + 1, memory_order_release);
  }
  return 0;
}

static void *consume(void *arg) {
  struct ring *ring = arg;
  long sum = 0;
  for (unsigned i = 0; i < ITEMS; i++) {
    while (atomic_load_explicit(&ring->head, memory_order_acquire) == i) sched_yield();
    if (RACY) atomic_store_explicit(&ring->tail, i + 1, memory_order_release);
    if (RACY) await_milestones(1);
    sum += ring->slots[i % SLOTS];  // HERE
    if (!RACY) atomic_store_explicit(&ring->tail, i + 1, memory_order_release);
  }
  return (void *)sum;
}

int main(void) { return run_pair(produce, consume, calloc(1, sizeof(struct ring))); }
