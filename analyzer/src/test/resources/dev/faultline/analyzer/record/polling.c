// Six threads pass a baton round, and each polls for it under a lock that the argument names. They
// give up after far more polls than fair turns need. The second argument is the work under the
// lock.
#include <semaphore.h>
#include <stdatomic.h>

#include "common.h"

enum { RUNNERS = 6, LEGS = 18, MOST_STEPS_PER_LEG = 2000000, STEPS_PER_POLL = 10 };

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spinlock;
static sem_t semaphore;
static atomic_int taken;

static void lock_mutex(void) { pthread_mutex_lock(&mutex); }
static void unlock_mutex(void) { pthread_mutex_unlock(&mutex); }
static void lock_rwlock(void) { pthread_rwlock_wrlock(&rwlock); }
static void unlock_rwlock(void) { pthread_rwlock_unlock(&rwlock); }
static void lock_spinlock(void) { pthread_spin_lock(&spinlock); }
static void unlock_spinlock(void) { pthread_spin_unlock(&spinlock); }
static void take_semaphore(void) { sem_wait(&semaphore); }
static void post_semaphore(void) { sem_post(&semaphore); }
static void clear_flag(void) { atomic_store_explicit(&taken, 0, memory_order_release); }

static void try_mutex(void) {
  while (pthread_mutex_trylock(&mutex)) continue;
}

static void swap_flag(void) {
  while (atomic_exchange(&taken, 1)) continue;
}

static void watch_flag(void) {
  while (atomic_load(&taken) || atomic_exchange(&taken, 1)) continue;
}

static void yield_for_flag(void) {
  while (atomic_exchange(&taken, 1)) sched_yield();
}

static const struct Lock {
  const char *name;
  void (*take)(void), (*give)(void);
} locks[] = {{"mutex", lock_mutex, unlock_mutex},
             {"trylock", try_mutex, unlock_mutex},
             {"rwlock", lock_rwlock, unlock_rwlock},
             {"spinlock", lock_spinlock, unlock_spinlock},
             {"semaphore", take_semaphore, post_semaphore},
             {"swap", swap_flag, clear_flag},
             {"watch", watch_flag, clear_flag},
             {"yield", yield_for_flag, clear_flag}},
  *lock = locks;

static long work, leg, steps;

static void *run(void *lane) {
  for (int over = 0; !over;) {
    lock->take();
    for (long i = 0; i < work; i++) __asm__ volatile("");
    steps += STEPS_PER_POLL + work;
    over = leg == LEGS || steps > (long)LEGS * MOST_STEPS_PER_LEG;
    if (!over && leg % RUNNERS == (long)lane) leg++;
    lock->give();
  }
  return NULL;
}

int main(int count, char **words) {
  if (count != 3) return 2;
  while (strcmp(lock->name, words[1])) lock++;
  work = atol(words[2]);
  pthread_spin_init(&spinlock, PTHREAD_PROCESS_PRIVATE);
  sem_init(&semaphore, 0, 1);
  pthread_t runners[RUNNERS];
  for (long lane = 0; lane < RUNNERS; lane++) runners[lane] = spawn(run, (void *)lane);
  for (int lane = 0; lane < RUNNERS; lane++) pthread_join(runners[lane], NULL);
  printf("%ld legs\n", leg);
}
