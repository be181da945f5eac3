// A setting is read only once a flag under the lock says that it is there. The twin takes the same
// lock for other data, so that only the order of this run keeps the two accesses apart.
// build: gcc -O2 -g -pthread
// build: gcc -O0 -g -pthread
// build: clang -O2 -g -pthread
// build: clang -O0 -g -pthread
// expect: none
// twin: wcp
#include "verdict.h"

#include "milestones.h"

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
int setting, applied, configured, visitors;

static void *configure(void *unused) {
  setting = 9;  // HERE
  pthread_mutex_lock(&lock);
  configured = 1;
  pthread_mutex_unlock(&lock);
  pass_milestone();
  return unused;
}

static void *apply(void *unused) {
  await_milestones(1);
  pthread_mutex_lock(&lock);
  int ready = RACY ? ++visitors : configured;
  pthread_mutex_unlock(&lock);
  if (ready) applied = setting;  // HERE
  return unused;
}

int main(void) { return run_pair(configure, apply, 0); }
