// Blocks pass between threads by realloc, aligned allocation and mmap, which order nothing else.
// build: gcc -O2 -g -pthread
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <malloc.h>
#include <string.h>
#include <sys/mman.h>

volatile long outside;

static void touch(volatile char *block, int size) {
  for (int i = 0; i < size; i += 64) block[i]++;
  sched_yield();
}

static void *churn(void *arg) {
  if (RACY && !arg) outside = 1;  // HERE
  if (arg) await_milestones(1);
  for (int i = 0; i < 8; i++) {
    void *block = calloc(1, 2000), *aligned;
    touch(block, 2000);
    touch(block = realloc(block, 9000), 9000);
    touch(block = realloc(block, 300000), 300000);
    touch(block = realloc(block, 1500), 1500);
    REQUIRE(!posix_memalign(&aligned, 256, 3000));
    touch(aligned, 3000);
    free(block);
    free(aligned);
    touch(block = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0), 8192);
    touch(block = mremap(block, 8192, 65536, MREMAP_MAYMOVE), 65536);
    munmap(block, 65536);
  }
  pass_milestone();
  return arg && outside ? arg : 0;  // HERE
}

int main(void) {
  mallopt(M_ARENA_MAX, 1);
  pthread_t early = spawn(churn, 0), late = spawn(churn, &early);
  return pthread_join(early, 0) | pthread_join(late, 0);
}
