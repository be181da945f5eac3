// A thread goes to sleep in a call that the loader has just bound, and is woken in the window.
#include "common.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static volatile int asleep, ready, handed;

static void *sleeper(void *argument) {
  pthread_mutex_lock(&mutex);
  asleep = 1;
  while (!ready) pthread_cond_wait(&changed, &mutex);
  pthread_mutex_unlock(&mutex);
  handed++;
  return argument;
}

__attribute__((noipa)) void kernel(pthread_t thread) {
  handed++;
  ready = 1;
  pthread_cond_signal(&changed);
  pthread_mutex_unlock(&mutex);
  pthread_join(thread, NULL);
}

int main(void) {
  pthread_t thread = spawn(sleeper, NULL);
  pthread_mutex_lock(&mutex);
  while (!asleep) {
    pthread_mutex_unlock(&mutex);
    sched_yield();
    pthread_mutex_lock(&mutex);
  }
  kernel(thread);
  return handed != 2;
}
