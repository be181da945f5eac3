// SPDX-License-Identifier: GPL-2.0-or-later
// A program with some of everything, and a race. An installation checks it once, to learn which
// classes Java needs at start-up.
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int arrived;

typedef struct {
  int guarded, racing;
} Counts;

static void *count(void *argument) {
  Counts *counts = argument;
  atomic_fetch_add_explicit(&arrived, 1, memory_order_relaxed);
  while (atomic_load_explicit(&arrived, memory_order_acquire) < 2) continue;
  pthread_mutex_lock(&lock);
  counts->guarded++;
  pthread_mutex_unlock(&lock);
  counts->racing++;
  return NULL;
}

int main(void) {
  Counts *counts = calloc(1, sizeof *counts);
  pthread_t other;
  if (!counts || pthread_create(&other, NULL, count, counts) != 0) return 1;
  count(counts);
  pthread_join(other, NULL);
  free(counts);
}
