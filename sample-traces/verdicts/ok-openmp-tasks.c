// Recursive tasks that write to their parents' frames, and tasks ordered by dependences.
// build: gcc -O2 -g -fopenmp
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

volatile long staged, result, started;

static long fibonacci(int n) {
  long a, b;
  if (n < 2) return n;
#pragma omp task shared(a)
  a = fibonacci(n - 1);
#pragma omp task shared(b)
  b = fibonacci(n - 2);
  sched_yield();
#pragma omp taskwait
  return a + b;
}

int main(void) {
#pragma omp parallel num_threads(3)
  {
#pragma omp barrier
    if (RACY) started = 1;  // HERE
    // A thread still inside the barrier would be ordered after one that has begun to make tasks.
    pass_milestone();
    if (RACY) await_milestones(3);
#pragma omp single
    {
#pragma omp task depend(out : staged)
      staged = fibonacci(8);
#pragma omp task depend(in : staged)
      result = staged;
    }
  }
  return result != 21;
}
