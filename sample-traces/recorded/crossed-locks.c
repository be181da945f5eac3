// crossed-locks-v3.trace is this program, built with gcc -O1 -g -pthread, in trace format 3.
#define _GNU_SOURCE
#include <pthread.h>

static pthread_mutex_t locks[2];
static pthread_barrier_t both;
static __thread long own;

static void *cross(void *lent) {
  *(long *)lent = 1;
  pthread_mutex_lock(&locks[lent == &own]);
  pthread_barrier_wait(&both);
  pthread_mutex_lock(&locks[lent != &own]);
  return 0;
}

int main(void) {
  pthread_t thread;
  pthread_barrier_init(&both, 0, 2);
  pthread_create(&thread, 0, cross, &own);
  pthread_setname_np(thread, "borrower");
  cross(&own);
}
