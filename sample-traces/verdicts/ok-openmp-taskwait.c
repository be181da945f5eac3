// Child tasks end before their parent waits, so libgomp returns without taking its lock.
// build: gcc -O2 -g -fopenmp
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

volatile long first, second;

int main(void) {
  long sum = 0;
#pragma omp parallel num_threads(2)
#pragma omp single
  {
#pragma omp task
    {
      first = 1;  // HERE
      pass_milestone();
    }
    await_milestones(1);
    if (RACY) sum = first - first;  // HERE
#pragma omp taskwait
    sum += first;
#pragma omp taskgroup
    {
#pragma omp task
      {
        second = 1;
        pass_milestone();
      }
      await_milestones(2);
    }
    sum += second;
  }
  return sum != 2;
}
