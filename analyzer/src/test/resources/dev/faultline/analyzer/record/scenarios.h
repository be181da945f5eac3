// A program with this header runs the scenario that its argument names. BugsIT reads the kinds of
// bug that each must have from its SCENARIO line, and wants each bug at a line marked HERE.
#include "verdict.h"
// It comes first.
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "milestones.h"

#define SCENARIO(name, kinds)                                                    \
  static void name(void);                                                        \
  __attribute__((constructor)) static void choose_##name(int count, char **words) { \
    if (count > 1 && !strcmp(words[1], #name)) chosen = name;                    \
  }                                                                              \
  static void name(void)

#define THREAD(name) static void *name(void *argument)

static void (*chosen)(void);

// The second starts its work once the first has passed a milestone, which orders nothing.
static inline void one_then_other(void *(*first)(void *), void *(*second)(void *)) {
  pthread_t a = spawn(first, 0);
  await_milestones(1);
  pthread_t b = spawn(second, 0);
  pthread_join(a, 0);
  pthread_join(b, 0);
}

int main(void) {
  chosen();
  return 0;
}
