// late-free-v2.trace is this program, built with gcc -O1 -g -fopenmp, in trace format 2.
#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

struct box {
  long letter;
  atomic_int full;
};

static struct box *box;
static volatile double drawn[2];

int main(void) {
  box = calloc(1, sizeof *box);
#pragma omp parallel num_threads(2)
  {
    drawn[omp_get_thread_num()] = drand48();
    if (omp_get_thread_num() == 0) {
      box->letter = 1;
      atomic_store_explicit(&box->full, 1, memory_order_relaxed);
    } else {
      while (!atomic_load_explicit(&box->full, memory_order_relaxed)) {
      }
      free(box);
    }
  }
  return 0;
}
