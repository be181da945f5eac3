// Clang runs sections as a static loop. The tasks of an inoutset have no order among themselves.
// A plain store that has lost its line still races with an atomic.
// build: clang -O1 -g -fopenmp
// expect: no-race
// twin: hb every
#include "verdict.h"

#include <omp.h>

static volatile int parts[4], halves[2];

static void share_out_sections(void) {
  int last = 0;
#pragma omp parallel num_threads(2)
  {
    volatile int own = 0;
#pragma omp sections lastprivate(last)
    {
#pragma omp section
      parts[0] = own++;  // HERE
#pragma omp section
      {
        parts[RACY ? 0 : 1] += own--;  // HERE
      }
#pragma omp section
      for (int i = 0; i < 3; i++) parts[2] += i;
#pragma omp section
      last = parts[3] = 3;
    }
    REQUIRE(parts[2] == last);
  }
}

// Clang 14 has no word for inoutset, so this sets libomp's flag in a depend object.
static void make_set(omp_depend_t dependence) {
  ((unsigned char *)dependence)[2 * sizeof(void *)] = 8;
}

static void fill_a_set(void) {
  omp_depend_t set;
#pragma omp depobj(set) depend(inout : halves)
  make_set(set);
#pragma omp parallel num_threads(2)
#pragma omp single
  {
#pragma omp task depend(out : halves)
    halves[0] = halves[1] = 1;
#pragma omp task depend(depobj : set)
    halves[0]++;  // HERE
#pragma omp task depend(depobj : set)
    halves[RACY ? 0 : 1]++;  // HERE
#pragma omp task depend(in : halves)
    parts[0] = halves[0] + halves[1];
  }
}

// Clang merges the two stores, and the result has no line.
static long hits;
static volatile int trail, other_trail;

__attribute__((noinline)) void reset(long *counter, int way) {
  if (way) {
    trail = 1;
    *counter = 0;  // HERE
  } else {
    other_trail = way + 2;
    trail = 2;
    other_trail = 3;
    *counter = 0;
  }
}

static void reset_while_counting(void) {
#pragma omp parallel num_threads(2)
  {
    if (omp_get_thread_num() == 0) reset(&hits, parts[3]);
#if !RACY
#pragma omp barrier
#endif
    if (omp_get_thread_num() == 1) __atomic_fetch_add(&hits, 1, __ATOMIC_RELAXED);  // HERE
  }
}

int main(void) {
  share_out_sections();
  fill_a_set();
  reset_while_counting();
}
