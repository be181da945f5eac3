// Hand-overs that are just strong enough under C11. In the twin, each is just too weak.
// build: gcc -O0 -g -fopenmp
// build: gcc -O2 -g -fopenmp
// build: clang -O0 -g -fopenmp
// build: clang -O2 -g -fopenmp
// expect: no-race
// twin: hb every
#include "verdict.h"
// Keep these after verdict.h.
#include <omp.h>
#include <stdatomic.h>
#include <string.h>

#include "milestones.h"

struct box {
  long letter, copy, tally;
  atomic_int full;
};

size_t box_bytes = sizeof(struct box);

static void *post_with_weak_store(void *arg) {
  struct box *box = arg;
  box->letter = 1;  // HERE
#if RACY
  atomic_store_explicit(&box->full, 1, memory_order_relaxed);
#else
  atomic_store_explicit(&box->full, 1, memory_order_release);
#endif
  return 0;
}

static void *post(void *arg) {
  struct box *box = arg;
  box->letter = 2;  // HERE
  atomic_store_explicit(&box->full, 1, memory_order_release);
  return 0;
}

static void *collect(void *arg) {
  struct box *box = arg;
  while (!atomic_load_explicit(&box->full, memory_order_acquire)) sched_yield();
  box->copy = box->letter;  // HERE
  return 0;
}

static void *collect_with_fence(void *arg) {
  struct box *box = arg;
  if (RACY) atomic_thread_fence(memory_order_acquire);
  while (!atomic_load_explicit(&box->full, memory_order_relaxed)) sched_yield();
#if !RACY
  atomic_thread_fence(memory_order_acquire);
#endif
  box->copy = box->letter + 1;  // HERE
  return 0;
}

static void *post_with_fence(void *arg) {
  struct box *box = arg;
#if !RACY
  box->letter = 3;
#endif
  atomic_thread_fence(memory_order_release);
#if RACY
  box->letter = 3;  // HERE
#endif
  atomic_store_explicit(&box->full, 1, memory_order_relaxed);
  return 0;
}

// Another thread's read-modify-write continues a release sequence, and its store ends it.
static void *post_then_relay(void *arg) {
  struct box *box = arg;
  box->letter = 4;  // HERE
  atomic_store_explicit(&box->full, 1, memory_order_release);
  return 0;
}

static void *relay(void *arg) {
  struct box *box = arg;
  while (!atomic_load_explicit(&box->full, memory_order_relaxed)) sched_yield();
#if RACY
  atomic_store_explicit(&box->full, 2, memory_order_relaxed);
#else
  atomic_fetch_add_explicit(&box->full, 1, memory_order_relaxed);
#endif
  pass_milestone();
  return 0;
}

static void *collect_relayed(void *arg) {
  await_milestones(1);
  return collect(arg);
}

// The fence acquires what the load saw, although the flag has been overwritten since.
static void *post_once(void *arg) {
  struct box *box = arg;
  box->letter = 5;
  atomic_store_explicit(&box->full, 1, memory_order_release);
  return 0;
}

static void *collect_after_retracting(void *arg) {
  struct box *box = arg;
  while (!atomic_load_explicit(&box->full, memory_order_relaxed)) sched_yield();
  atomic_store_explicit(&box->full, 0, memory_order_relaxed);
  atomic_thread_fence(memory_order_acquire);
  box->copy = box->letter + 2;
  return 0;
}

// clang merges the two fences, and leaves the result without a line.
static void *collect_either_way(void *arg) {
  struct box *box = arg;
  if (box_bytes == 1) {
    while (atomic_load_explicit(&box->full, memory_order_relaxed) != 1) usleep(1);
    atomic_thread_fence(memory_order_acquire);
    box->copy = box->letter + 3;
  } else {
    while (!atomic_load_explicit(&box->full, memory_order_relaxed)) sched_yield();
    atomic_thread_fence(memory_order_acquire);
    box->copy = box->letter + 3;
  }
  return 0;
}

static void *count(void *arg) {
  struct box *box = arg;
  __atomic_fetch_add(&box->tally, 1, __ATOMIC_SEQ_CST);  // HERE
  pass_milestone();
  return 0;
}

static void *peek(void *arg) {
  struct box *box = arg;
  await_milestones(2);
#if RACY
  box->copy = box->tally;  // HERE
#else
  box->copy = __atomic_load_n(&box->tally, __ATOMIC_RELAXED);
#endif
  return 0;
}

static void *clear(void *arg) {
  struct box *box = arg;
#if RACY
  box->tally = 0;  // HERE
#else
  __atomic_store_n(&box->tally, 0, __ATOMIC_RELAXED);
#endif
  pass_milestone();
  return 0;
}

static void *count_later(void *arg) {
  await_milestones(3);
  return count(arg);
}

static void *wipe(void *arg) {
  await_milestones(5);
  struct box *box = arg;
#if RACY
  REQUIRE(__atomic_load_n(&box->tally, __ATOMIC_RELAXED));
#else
  REQUIRE(__atomic_load_n(&box->tally, __ATOMIC_ACQUIRE));
#endif
  memset(arg, 0, box_bytes);  // HERE
  return 0;
}

// OpenMP's atomics are relaxed unless they say otherwise.
static void flush_in_team(struct box *box) {
#pragma omp parallel num_threads(2)
  if (omp_get_thread_num() == 1) {
    box->letter = 6;  // HERE
#if !RACY
#pragma omp flush
#endif
#pragma omp atomic write
    box->tally = 1;
  } else {
    for (long there = 0; !there;) {
#pragma omp atomic read
      there = box->tally;
    }
#pragma omp flush
    box->copy = box->letter;  // HERE
  }
}

static struct box *new_box(void) { return calloc(1, sizeof(struct box)); }

int main(void) {
#if RACY && __clang_major__ >= 16
  return 77;  // Its weak fences leave no trace, so every order in this file counts as strong.
#endif
  run_pair(collect, post_with_weak_store, new_box());
  run_pair(collect_with_fence, post, new_box());
  run_pair(collect, post_with_fence, new_box());
  run_pair(collect_after_retracting, post_once, new_box());
  run_pair(collect_either_way, post_once, new_box());
  struct box *box = new_box();
  pthread_t third = spawn(collect_relayed, box);
  run_pair(relay, post_then_relay, box);
  pthread_join(third, 0);
  run_pair(peek, count, new_box());
  run_pair(count_later, clear, box);
  run_pair(wipe, count, new_box());
  flush_in_team(new_box());
  return box->tally != 1;
}
