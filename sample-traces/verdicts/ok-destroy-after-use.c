// A thread destroys what another has used. It is right if the last use comes before the unlock.
// build: gcc -O0 -g -pthread
// build: gcc -O2 -g -pthread
// build: clang -O0 -g -pthread
// build: clang -O2 -g -pthread
// expect: no-race
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <semaphore.h>

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER, inner = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_rwlock_t shared = PTHREAD_RWLOCK_INITIALIZER;
static sem_t posted;
static int done;

static void *finish(void *arg) {
  pthread_mutex_lock(&guard);
  done = 1;
  if (RACY) pthread_mutex_unlock(&guard);
  pthread_cond_signal(&changed);  // HERE
  pthread_mutex_lock(&inner);
  pthread_mutex_unlock(&inner);  // HERE
  pthread_rwlock_rdlock(&shared);
  pthread_rwlock_unlock(&shared);  // HERE
  sem_post(&posted);               // HERE
  if (!RACY) pthread_mutex_unlock(&guard);
  pass_milestone();
  return arg;
}

static void *clean_up(void *arg) {
  if (RACY) await_milestones(1);
  pthread_mutex_lock(&guard);
  while (!done) pthread_cond_wait(&changed, &guard);
  pthread_mutex_unlock(&guard);
  pthread_mutex_destroy(&guard);
  pthread_cond_destroy(&changed);   // HERE
  pthread_mutex_destroy(&inner);    // HERE
  pthread_rwlock_destroy(&shared);  // HERE
  sem_destroy(&posted);             // HERE
  return arg;
}

int main(void) {
  sem_init(&posted, 0, 0);
  return run_pair(clean_up, finish, 0);
}
