// Threads hand data on through every kind of synchronisation, round after round. The only race is
// on a heap block that was allocated at the start. The argument is the number of rounds.
#include <semaphore.h>

#include "common.h"

#define CALLED __attribute__((noipa))

enum { THREADS = 4, CELLS = 64 };

static pthread_barrier_t barrier;
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static sem_t token;
static int spin_lock;
static volatile long rows[THREADS][CELLS], in_turn[CELLS], read_mostly[CELLS], spun[CELLS];
static volatile long posted[CELLS], *racy;
static long rounds, turn;
static struct {
  char text[1000];
  volatile char neighbours[THREADS];
} __attribute__((aligned(64))) line;

static void touch(volatile long *cells) {
  for (int i = 0; i < CELLS; i++) cells[i]++;
}

CALLED static void race(void) { *racy = 1; }

CALLED static void play_round(long id, long round) {
  touch(rows[(id + round) % THREADS]);
  pthread_barrier_wait(&barrier);
  touch(rows[(id + round + 2) % THREADS]);
  pthread_barrier_wait(&barrier);
  race();
  for (int i = 0; i < 8; i++) line.neighbours[id] = strlen(line.text);

  pthread_mutex_lock(&mutex);
  while (turn % THREADS != id) pthread_cond_wait(&changed, &mutex);
  touch(in_turn);
  turn++;
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&mutex);

  (id == round % THREADS ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&rwlock);
  if (id == round % THREADS) touch(read_mostly);
  long sum = read_mostly[0];
  pthread_rwlock_unlock(&rwlock);

  while (__sync_lock_test_and_set(&spin_lock, 1)) sched_yield();
  touch(spun);
  *(volatile int *)&spin_lock = 0;

  sem_wait(&token);
  touch(posted);
  sem_post(&token);

  long *scratch = calloc(CELLS, sizeof sum);
  touch(scratch);
  free(scratch);
}

CALLED static void *play(void *id) {
  for (long round = 0; round < rounds; round++) play_round((long)id, round);
  return NULL;
}

CALLED static void set_up(void) {
  racy = malloc(sizeof *racy);
  pthread_barrier_init(&barrier, NULL, THREADS);
  memset(line.text, 'x', sizeof line.text - 1);
  sem_init(&token, 0, 1);
}

int main(int count, char **arguments) {
  rounds = atol(arguments[count - 1]);
  set_up();
  pthread_t threads[THREADS];
  for (long id = 0; id < THREADS; id++) threads[id] = spawn(play, (void *)id);
  for (long id = 0; id < THREADS; id++) pthread_join(threads[id], NULL);
  SHOW("turns", turn);
}
