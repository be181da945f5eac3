// Eight threads share out equal items of work. The argument says how they claim the next one.
#include <pthread.h>
#include <semaphore.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { THREADS = 8, ITEMS = 2000, STEPS = 2000 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t freed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spinlock;
static sem_t semaphore;
static int next, taken;
static atomic_int counter, tickets, serving, finished;

static int by_mutex(void) {
  pthread_mutex_lock(&mutex);
  int item = next++;
  pthread_mutex_unlock(&mutex);
  return item;
}

static int by_spinlock(void) {
  pthread_spin_lock(&spinlock);
  int item = next++;
  pthread_spin_unlock(&spinlock);
  return item;
}

static int by_rwlock(void) {
  pthread_rwlock_wrlock(&rwlock);
  int item = next++;
  pthread_rwlock_unlock(&rwlock);
  return item;
}

static int by_semaphore(void) {
  sem_wait(&semaphore);
  int item = next++;
  sem_post(&semaphore);
  return item;
}

static int by_condition(void) {
  pthread_mutex_lock(&mutex);
  while (taken) pthread_cond_wait(&freed, &mutex);
  taken = 1;
  pthread_mutex_unlock(&mutex);
  int item = next++;
  pthread_mutex_lock(&mutex);
  taken = 0;
  pthread_cond_signal(&freed);
  pthread_mutex_unlock(&mutex);
  return item;
}

static int by_counter(void) { return atomic_fetch_add(&counter, 1); }

static int by_swap(void) {
  int item = atomic_load(&counter);
  while (!atomic_compare_exchange_weak(&counter, &item, item + 1)) {
  }
  return item;
}

static int by_ticket(void) {
  int ticket = atomic_fetch_add(&tickets, 1);
  while (atomic_load(&serving) != ticket) {
  }
  int item = next++;
  atomic_store_explicit(&serving, ticket + 1, memory_order_release);
  return item;
}

static int by_peeking(void) { return atomic_load(&counter) < ITEMS ? by_counter() : ITEMS; }

static int by_flag(void) {
  while (atomic_load(&tickets) || atomic_exchange(&tickets, 1)) {
  }
  int item = next++;
  atomic_store_explicit(&tickets, 0, memory_order_release);
  return item;
}

static int by_critical(void) {
  int item;
#pragma omp critical
  item = next++;
  return item;
}

static int by_malloc(void) {
  free(malloc(5000));
  return by_counter();
}

static int (*claim)(void);

static int work(int item) {
  unsigned long state = item;
  for (int step = 0; step < STEPS; step++) {
    state = state * 6364136223846793005UL + 1;
    __asm__ volatile("" : "+r"(state));
  }
  return 1;
}

static void *worker(void *unused) {
  int done = 0;
  for (int item; (item = claim()) < ITEMS;) done += work(item);
  finished += done;
  return unused;
}

static void run_threads(void) {
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, worker, NULL);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
}

static void run_dynamic_loop(void) {
  int done = 0;
#pragma omp parallel for schedule(dynamic) num_threads(THREADS) reduction(+ : done)
  for (int item = 0; item < ITEMS; item++) done += work(item);
  finished = done;
}

int main(int count, char **arguments) {
  static const struct {
    const char *name;
    int (*claim)(void);
  } ways[] = {{"mutex", by_mutex},         {"spinlock", by_spinlock},   {"rwlock", by_rwlock},
              {"semaphore", by_semaphore}, {"condition", by_condition}, {"counter", by_counter},
              {"swap", by_swap},           {"ticket", by_ticket},       {"critical", by_critical},
              {"malloc", by_malloc},       {"peeking", by_peeking},     {"flag", by_flag}};
  if (count != 2) return 2;
  pthread_spin_init(&spinlock, PTHREAD_PROCESS_PRIVATE);
  sem_init(&semaphore, 0, 1);
  for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
    if (!strcmp(arguments[1], ways[i].name)) claim = ways[i].claim;
  }
  if (claim) {
    run_threads();
  } else {
    run_dynamic_loop();
  }
  printf("%d\n", finished);
}
