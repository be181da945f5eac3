// The SIZEth Fibonacci number, with an OpenMP task for each call: deep recursion, and very many
// short tasks.

#include "workload.h"

static long fibonacci(long n) {
  if (n < 2) return n;
  long first, second;
#pragma omp task shared(first)
  first = fibonacci(n - 1);
#pragma omp task shared(second)
  second = fibonacci(n - 2);
#pragma omp taskwait
  return first + second;
}

int main(int argc, char **argv) {
  read_arguments(argc, argv, 30);
  long result = 0;
#pragma omp parallel num_threads(thread_count)
#pragma omp single
  result = fibonacci(size);
  printf("fibonacci %ld\n", result);
  return 0;
}
