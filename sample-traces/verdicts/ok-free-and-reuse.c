// A thread gets a block back that it has freed. A race on the new block is not blamed on the free.
// build: gcc -O2 -g -pthread
// expect: none
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <malloc.h>

static pthread_mutex_t handover = PTHREAD_MUTEX_INITIALIZER;
static int mailbox;
volatile long seen;

static void *produce(void *arg) {
  long *volatile block = malloc(24);
  free(block);
  block = malloc(17);
  pthread_mutex_lock(&handover);
  REQUIRE(malloc_usable_size(block) >= 24);
  block[2] = 1;  // HERE
  pthread_mutex_unlock(&handover);
  // A file orders nothing.
  REQUIRE(pwrite(mailbox, (void *)&block, sizeof block, 0) > 0);
  pass_milestone();
  return arg;
}

static void *consume(void *arg) {
  long *block;
  linger();
  await_milestones(1);
  REQUIRE(pread(mailbox, &block, sizeof block, 0) > 0);
  if (!RACY) pthread_mutex_lock(&handover);
  seen = block[2];  // HERE
  if (!RACY) pthread_mutex_unlock(&handover);
  return arg;
}

int main(void) {
  mailbox = memfd_create("mailbox", 0);
  return run_pair(produce, consume, 0);
}
