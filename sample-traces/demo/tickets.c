// A test of a box office that sells its last ticket to one of two buyers.
//
// It is flaky, and has no data race: every access is under the mutex. But a buyer looks at the
// stock in one critical section, and takes a ticket in another.

#include <assert.h>
#include <pthread.h>
#include <stddef.h>

static pthread_mutex_t office = PTHREAD_MUTEX_INITIALIZER;
static int stock = 1;

static void *buy(void *argument) {
  pthread_mutex_lock(&office);
  int available = stock > 0;
  pthread_mutex_unlock(&office);

  pthread_mutex_lock(&office);
  if (available) stock--;
  pthread_mutex_unlock(&office);
  return argument;
}

int main(void) {
  pthread_t buyers[2];
  for (int i = 0; i < 2; i++) pthread_create(&buyers[i], NULL, buy, NULL);
  for (int i = 0; i < 2; i++) pthread_join(buyers[i], NULL);
  assert(stock == 0);
  return 0;
}
