// Critical sections, locks and ordered loops whose holder waits for the others to queue.
// build: gcc -O2 -g -fopenmp
// build: clang -O2 -g -fopenmp
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <omp.h>

long critical_sum, locked_sum, nested_sum, ordered_sum;

static void add_slowly(long *sum, int arrivals) {
  long before = *sum;  // HERE
  await_milestones(arrivals);
  sched_yield();
  *sum = before + 1;  // HERE
}

int main(void) {
  omp_lock_t lock;
  omp_nest_lock_t nested;
  omp_init_lock(&lock);
  omp_init_nest_lock(&nested);
#pragma omp parallel num_threads(3)
  {
#pragma omp barrier
    pass_milestone();
#pragma omp critical
    add_slowly(&critical_sum, 3);
#pragma omp barrier
    pass_milestone();
    if (!RACY) omp_set_lock(&lock);
    add_slowly(&locked_sum, 6);
    if (!RACY) omp_unset_lock(&lock);
#pragma omp barrier
    pass_milestone();
    omp_set_nest_lock(&nested);
    add_slowly(&nested_sum, 9);
    omp_unset_nest_lock(&nested);
#pragma omp for ordered schedule(static, 1)
    for (int i = 0; i < 6; i++) {
      pass_milestone();
#pragma omp ordered
      add_slowly(&ordered_sum, i < 3 ? 12 + i : 15);
    }
  }
  return !RACY && critical_sum + locked_sum + nested_sum + ordered_sum != 15;
}
