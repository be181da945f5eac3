// No lock is ever contended, but the two spinlocks lie in one cache line.
// build: gcc -O2 -g -pthread
// expect: false-sharing
#include "verdict.h"

static _Alignas(64) pthread_spinlock_t locks[2];

static void *take_own_lock(void *which) {
  pthread_spinlock_t *lock = &locks[which != 0];
  for (int i = 0; i < 5000; i++) {
    pthread_spin_lock(lock);    // HERE
    pthread_spin_unlock(lock);  // HERE
  }
  return 0;
}

int main(void) {
  for (int i = 0; i < 2; i++) pthread_spin_init(&locks[i], PTHREAD_PROCESS_PRIVATE);
  pthread_t first = spawn(take_own_lock, 0), second = spawn(take_own_lock, &first);
  return pthread_join(first, 0) | pthread_join(second, 0);
}
