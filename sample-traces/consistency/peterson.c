/* Peterson's lock on release stores and acquire loads. These are plain moves on x86, and a load can
 * pass a store, so Vulcan raises under pc. -DFENCED makes them seq_cst, and it is silent. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>

#ifdef FENCED
#define STORE_ORDER memory_order_seq_cst
#define LOAD_ORDER memory_order_seq_cst
#else
#define STORE_ORDER memory_order_release
#define LOAD_ORDER memory_order_acquire
#endif

enum { ROUNDS = 500 };

static atomic_int wants[2];
static atomic_int victim;
static long counter;
static pthread_barrier_t start;

static void *work(void *id) {
  int self = *(int *)id;
  pthread_barrier_wait(&start);
  for (int round = 0; round < ROUNDS; round++) {
    atomic_store_explicit(&wants[self], 1, STORE_ORDER);
    atomic_store_explicit(&victim, self, STORE_ORDER);
    while (atomic_load_explicit(&wants[1 - self], LOAD_ORDER) &&
           atomic_load_explicit(&victim, LOAD_ORDER) == self) {
    }
    counter++;
    atomic_store_explicit(&wants[self], 0, STORE_ORDER);
  }
  return NULL;
}

int main(void) {
  int ids[2] = {0, 1};
  pthread_t other;
  pthread_barrier_init(&start, NULL, 2);
  pthread_create(&other, NULL, work, &ids[1]);
  work(&ids[0]);
  pthread_join(other, NULL);
  printf("%ld of %d increments\n", counter, 2 * ROUNDS);
  return 0;
}
