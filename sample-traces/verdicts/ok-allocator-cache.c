// A thread's exit reads and frees its allocator cache, and another thread gets those bytes.
// build: gcc -O2 -g -pthread
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <malloc.h>

enum { BLOCK_BYTES = 640, BLOCKS = 4 };

volatile int last;

static void *allocate_and_leave(void *argument) {
  void *volatile block = malloc(4000);
  free(block);
  if (RACY) last = 1;  // HERE
  return argument;
}

int main(void) {
  mallopt(M_ARENA_MAX, 1);
  pthread_t thread = spawn(allocate_and_leave, 0);
  await_being_alone();
  for (int i = 0; i < BLOCKS; i++) {
    volatile char *block = malloc(BLOCK_BYTES);
    for (int at = 0; at < BLOCK_BYTES; at++) block[at] = 1;
  }
  last = 2;  // HERE
  return pthread_join(thread, 0);
}
