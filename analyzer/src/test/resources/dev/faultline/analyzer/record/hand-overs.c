// Three threads share data by every kind of synchronisation in turn, with no race.
#include <linux/futex.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>

#include "common.h"

enum { THREADS = 3, ROUNDS = 4 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_once_t once = PTHREAD_ONCE_INIT;
static pthread_spinlock_t spinlock;
static pthread_barrier_t barrier;
static sem_t semaphore;
static atomic_int token, taken, word;
static int pipe_ends[2], event, turn;
static volatile long shared, constant;
static char *parcel;

static void initialise(void) { constant = 1; }

static void by_once(long own) {
  pthread_once(&once, initialise);
  if (constant + own == 0) abort();
}

static void by_mutex(long own) {
  while (own ? pthread_mutex_lock(&mutex) : pthread_mutex_trylock(&mutex)) continue;
  shared++;
  pthread_mutex_unlock(&mutex);
}

static void by_spinlock(long own) {
  pthread_spin_lock(&spinlock);
  shared += own;
  pthread_spin_unlock(&spinlock);
}

static void by_rwlock(long own) {
  (own ? pthread_rwlock_rdlock : pthread_rwlock_wrlock)(&rwlock);
  if (shared >= 0 && !own) shared++;
  pthread_rwlock_unlock(&rwlock);
}

static void by_semaphore(long own) {
  sem_wait(&semaphore);
  shared += own;
  sem_post(&semaphore);
}

static void by_condition(long own) {
  pthread_mutex_lock(&mutex);
  while (turn % THREADS != own) pthread_cond_wait(&changed, &mutex);
  pthread_mutex_unlock(&mutex);
  shared++;
  pthread_mutex_lock(&mutex);
  turn++;
  pthread_cond_broadcast(&changed);
  pthread_mutex_unlock(&mutex);
}

static void by_token(long own) {
  while (atomic_load_explicit(&token, memory_order_acquire) != own) continue;
  shared++;
  atomic_store_explicit(&token, (own + 1) % THREADS, memory_order_release);
}

// A spin that writes is not left out of a replay.
static void by_busy_token(long own) {
  static volatile long looks[THREADS];
  while (atomic_load_explicit(&token, memory_order_acquire) != own) looks[own] = 1;
  shared++;
  atomic_store_explicit(&token, (own + 1) % THREADS, memory_order_release);
}

static void by_fences(long own) {
  while (atomic_load_explicit(&token, memory_order_relaxed) != own) sched_yield();
  atomic_thread_fence(memory_order_acquire);
  shared++;
  atomic_thread_fence(memory_order_release);
  atomic_store_explicit(&token, (own + 1) % THREADS, memory_order_relaxed);
}

static void by_swap(long own) {
  while (atomic_exchange(&taken, 1)) continue;
  shared += own;
  atomic_store_explicit(&taken, 0, memory_order_release);
}

static void by_futex(long own) {
  while (atomic_exchange(&word, 1)) syscall(SYS_futex, &word, FUTEX_WAIT_PRIVATE, 1, NULL);
  shared += own;
  atomic_store(&word, 0);
  syscall(SYS_futex, &word, FUTEX_WAKE_PRIVATE, 1);
}

static void by_pipe(long own) {
  if (read(pipe_ends[0], &own, 1) != 1) abort();
  shared++;
  if (write(pipe_ends[1], &own, 1) != 1) abort();
}

static void by_eventfd(long own) {
  eventfd_t value;
  eventfd_read(event, &value);
  shared += own;
  eventfd_write(event, value);
}

static void by_heap(long own) {
  char *mine = own ? strdup("a parcel") : realloc(calloc(1, 16), 4000);
  pthread_mutex_lock(&mutex);
  char *theirs = parcel;
  parcel = mine;
  pthread_mutex_unlock(&mutex);
  if (theirs) theirs[strlen(theirs) / 2] = 0;
  free(theirs);
}

static void *use_own(void *slot) {
  ++*(volatile long *)slot;
  return NULL;
}

static void by_thread(long own) {
  pthread_join(spawn(use_own, &own), NULL);
  use_own(&own);
}

static void *take_part(void *own) {
  static void (*const ways[])(long) = {by_once,      by_mutex,     by_spinlock, by_rwlock,
                                       by_semaphore, by_condition, by_token,    by_busy_token,
                                       by_fences,    by_swap,      by_futex,    by_pipe,
                                       by_eventfd,   by_heap,      by_thread};
  for (size_t way = 0; way < sizeof ways / sizeof *ways; way++) {
    for (int round = 0; round < ROUNDS; round++) ways[way]((long)own);
    pthread_barrier_wait(&barrier);
  }
  return NULL;
}

static void by_openmp(void) {
  static volatile long cells[THREADS * ROUNDS];
  long sum = 0;
#pragma omp parallel num_threads(THREADS)
  {
#pragma omp for schedule(dynamic)
    for (int i = 0; i < THREADS * ROUNDS; i++) cells[i]++;
#pragma omp for reduction(+ : sum)
    for (int i = 0; i < THREADS * ROUNDS; i++) sum += cells[THREADS * ROUNDS - 1 - i];
#pragma omp critical
    shared += sum;
#pragma omp barrier
#pragma omp single
    for (int i = 0; i < ROUNDS; i++) {
#pragma omp task depend(inout : shared)
      shared++;
#pragma omp task
      cells[i]++;
    }
#pragma omp for ordered
    for (int i = 0; i < THREADS * ROUNDS; i++) {
#pragma omp ordered
      shared += cells[i];
    }
  }
}

int main(int count, char **words) {
  if (count > 1 && !strcmp(words[1], "openmp")) {
    by_openmp();
    by_openmp();
    return 0;
  }
  pthread_spin_init(&spinlock, PTHREAD_PROCESS_PRIVATE);
  pthread_barrier_init(&barrier, NULL, THREADS);
  sem_init(&semaphore, 0, 1);
  event = eventfd(1, 0);
  if (pipe(pipe_ends) || write(pipe_ends[1], "", 1) != 1) abort();
  pthread_t second = spawn(take_part, (void *)1), third = spawn(take_part, (void *)2);
  take_part(0);
  return pthread_join(second, NULL) | pthread_join(third, NULL);
}
