/* Four threads race to fill one table, by double-checked locking. With -DFENCED it is silent: a
 * thread that sees the flag clear takes the lock, and never reads the table too early. */
#include <pthread.h>
#include <stdio.h>

#include "fence.h"

enum { THREADS = 4, ENTRIES = 64, LOOK_UPS = 500 };

static int cubes[ENTRIES];
static volatile int filled;
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t start;

static int cube(int n) {
  if (!filled) {
    pthread_mutex_lock(&lock);
    if (!filled) {
      for (int i = 0; i < ENTRIES; i++) {
        cubes[i] = i * i * i;
      }
      WRITER_FENCE();
      filled = 1;
    }
    pthread_mutex_unlock(&lock);
  }
  FENCE();
  return cubes[n % ENTRIES];
}

static void *work(void *result) {
  long sum = 0;
  pthread_barrier_wait(&start);
  for (int i = LOOK_UPS; i > 0; i--) {
    sum += cube(i);
  }
  *(long *)result = sum;
  return NULL;
}

int main(void) {
  pthread_t threads[THREADS];
  long sums[THREADS];
  pthread_barrier_init(&start, NULL, THREADS);
  for (int i = 0; i < THREADS; i++) {
    pthread_create(&threads[i], NULL, work, &sums[i]);
  }
  for (int i = 0; i < THREADS; i++) {
    pthread_join(threads[i], NULL);
    printf("sum %ld\n", sums[i]);
  }
  return 0;
}
