// Detached threads report through a semaphore, and are still running when the program exits.
// build: gcc -O2 -g -pthread -fno-pie -no-pie
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <semaphore.h>

static sem_t done;
volatile long results[3];

static void *work(void *arg) {
  volatile long *result = arg;
  *result = 1;
  sem_post(&done);
  if (RACY) *result = 2;  // HERE
  pass_milestone();
  for (;;) pause();
}

int main(void) {
  sem_init(&done, 0, 0);
  for (int i = 0; i < 3; i++) pthread_detach(spawn(work, (void *)&results[i]));
  for (int i = 0; i < 3; i++) sem_wait(&done);
  await_milestones(3);
  exit(!(results[0] && results[1] && results[2]));  // HERE
}
