// Two threads take turns in the region of interest, with long gaps in which they synchronise by
// plain loads and stores, and by pthread_once. Only `racy` is left unordered.
#include <stdatomic.h>

#include "common.h"

#define CALLED __attribute__((noipa))

enum { ROUNDS = 3, GAP = 3000000 };

static atomic_int turn;
static pthread_once_t once[ROUNDS];
static volatile long handed, racy, prepared[ROUNDS];
static __thread int own_round;

CALLED void kernel(volatile long *target) { *target = 1; }

CALLED static void idle(long steps) {
  volatile long cells[16] = {0};
  for (long i = 0; i < steps; i++) cells[i % 16] += i;
}

CALLED static void nothing(void) {}

CALLED static void *take_turns(void *first) {
  for (int round = 0; round < ROUNDS; round++) {
    int own = 2 * round + !first;
    idle(GAP);
    while (atomic_load_explicit(&turn, memory_order_acquire) != own) sched_yield();
    kernel(&handed);
    idle(GAP);
    atomic_store_explicit(&turn, own + 1, memory_order_release);
  }
  return NULL;
}

CALLED static void *prepare(void *early) {
  for (own_round = 0; own_round < ROUNDS; own_round++) {
    if (early) kernel(&prepared[own_round]);
    idle(early ? GAP : 2 * GAP);
    pthread_once(&once[own_round], nothing);
    if (!early) kernel(&prepared[own_round]);
    if (early) idle(GAP);
  }
  return NULL;
}

CALLED static void *race(void *early) {
  if (!early) idle(2 * GAP);
  kernel(&racy);
  return NULL;
}

static void both(void *(*body)(void *)) {
  pthread_t first = spawn(body, &turn), second = spawn(body, NULL);
  pthread_join(first, NULL);
  pthread_join(second, NULL);
}

int main(void) {
  both(take_turns);
  both(prepare);
  both(race);
}
