// Waves of threads free each other's blocks, through malloc and through an allocator's own entry
// points. The allocator's state is private, at a thread's exit too, and orders nothing.
// build: g++ -O2 -g -pthread -DJEMALLOC -Wl,--no-as-needed -ljemalloc
// build: g++ -O2 -g -pthread -DJEMALLOC -Wl,-u,mallocx -l:libjemalloc_pic.a
// build: g++ -O2 -g -pthread -DTCMALLOC -Wl,--no-as-needed -ltcmalloc_minimal
// build: clang++ -O0 -g -pthread -DTCMALLOC -Wl,-u,tc_malloc -l:libtcmalloc_minimal.a
// build: g++ -O2 -g -pthread -DMIMALLOC -Wl,--no-as-needed -lmimalloc
// build: g++ -O2 -g -pthread -Wl,--no-as-needed -ltbbmalloc_proxy -ltbbmalloc
// expect: no-race
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <cstring>
#include <mutex>
#include <string>

#if defined JEMALLOC
#include <jemalloc/jemalloc.h>
static void *take(size_t size) { return mallocx(size, 0); }
static void give(void *block) { dallocx(block, 0); }
static void tidy() { mallctl("thread.tcache.flush", 0, 0, 0, 0); }
#elif defined TCMALLOC
#include <gperftools/malloc_extension_c.h>
#include <gperftools/tcmalloc.h>
static void *take(size_t size) { return tc_newarray(size); }
static void give(void *block) { tc_deletearray(block); }
static void tidy() { MallocExtension_ReleaseFreeMemory(); }
#elif defined MIMALLOC
#include <mimalloc.h>
static void *take(size_t size) { return mi_zalloc_aligned(size, 32); }
static void give(void *block) { mi_free(block); }
static void tidy() {
  mi_heap_t *heap = mi_heap_new();
  for (int i = 0; i < 50; i++) memset(mi_heap_malloc(heap, 3000), 1, 3000);
  REQUIRE(mi_heap_strdup(heap, "some text")[8] == 't');
  mi_heap_destroy(heap);
  mi_collect(true);
}
#else
#include <tbb/scalable_allocator.h>
static void *take(size_t size) { return scalable_aligned_malloc(size, 32); }
static void give(void *block) { scalable_aligned_free(block); }
static void tidy() { scalable_allocation_command(TBBMALLOC_CLEAN_ALL_BUFFERS, 0); }
#endif

enum { SHELVES = 8, WAVES = 3, THREADS = 3 };

static std::mutex guard;
static std::string strings[SHELVES];
static void *blocks[SHELVES];
volatile int last;

static void *trade(void *seed) {
  for (long i = (long)seed; i < (long)seed + 60; i++) {
    size_t size = 20 + i * 37 % 1500;
    std::string text(size, 'x');
    void *block = memset(take(size), 1, size);
    guard.lock();
    strings[i % SHELVES].swap(text);
    std::swap(blocks[i % SHELVES], block);
    guard.unlock();
    if (block) give(block);
  }
  if ((long)seed % 2) tidy();
  return 0;
}

static void *write_and_leave(void *arg) {
  if (RACY) last = 1;  // HERE
  give(take(100));
  tidy();
  return arg;
}

int main() {
  for (long wave = 0; wave < WAVES; wave++) {
    pthread_t threads[THREADS];
    for (long n = 0; n < THREADS; n++) threads[n] = spawn(trade, (void *)(wave * THREADS + n));
    for (pthread_t thread : threads) pthread_join(thread, 0);
  }
  pthread_t thread = spawn(write_and_leave, 0);
  await_being_alone();
  give(take(100));
  tidy();
  last = 2;  // HERE
  return pthread_join(thread, 0);
}
