// Each kind of false sharing in C. With CURES, a header holds the edits that the advice asks for.
#include <pthread.h>
#include <stdlib.h>

#ifdef CURES
#include CURES
#define VALUE .value
#define SHARE 32
#else
typedef int ints_type, heap_ints_type, locals_type, inner_type;
typedef pthread_mutex_t locks_type;
#define VALUE
#define SHARE 25
#define globals_align
#define stats_align
#define heap_stats_align
#define grid_align
#define turns_align
#define heap_ints_allocate(size) malloc(size)
#define heap_stats_allocate(size) malloc(size)
#define blocks_allocate(size) malloc(size)
#endif

enum { THREADS = 4, ROUNDS = 2000 };

static volatile ints_type ints[THREADS] __attribute__((aligned(64)));
static volatile heap_ints_type *heap_ints;
static volatile locals_type *locals;
globals_align volatile int sent = 1;
globals_align volatile int received = 1;
static volatile struct {
  long hits;
  stats_align long misses;
} stats __attribute__((aligned(64)));
static volatile struct queue {
  long head;
  heap_stats_align long tail;
} *heap_stats;
static volatile struct {
  long size;
  inner_type counts[16];
} pool __attribute__((aligned(64)));
static locks_type locks[THREADS] __attribute__((aligned(64)));
static volatile long *blocks[THREADS];
static pthread_barrier_t barrier __attribute__((aligned(64)));
grid_align static volatile int grid[THREADS * SHARE];
turns_align static volatile int turns[THREADS * 16];

#define REPEAT                    \
  pthread_barrier_wait(&barrier); \
  for (int round = 0; round < ROUNDS; round++)

static void *work(void *argument) {
  long id = (long)argument;
  volatile heap_ints_type *own_ints = heap_ints;
  volatile locals_type *own_locals = locals;
  volatile struct queue *queue = heap_stats;
  volatile long *block = blocks[id];
  REPEAT ints[id] VALUE++;
  REPEAT own_ints[id] VALUE++;
  REPEAT own_locals[id] VALUE++;
  REPEAT if (id < 2) pool.counts[id] VALUE++;
  REPEAT {
    if (id == 0) sent++;
    if (id == 1) received++;
  }
  REPEAT {
    if (id == 0) stats.hits++;
    if (id == 1) stats.misses++;
  }
  REPEAT {
    if (id == 0) queue->head++;
    if (id == 1) queue->tail++;
  }
  REPEAT {
    pthread_mutex_lock(&locks[id] VALUE);
    pthread_mutex_unlock(&locks[id] VALUE);
  }
  REPEAT ++*block;
  REPEAT for (int i = 0; i < SHARE; i++) grid[id * SHARE + i]++;
#ifdef CURES
  REPEAT for (int i = 0; i < 16; i++) turns[id * 16 + i]++;
#else
  REPEAT for (int i = 0; i < 16; i++) turns[i * THREADS + id]++;
#endif
  return NULL;
}

int main(void) {
  locals_type on_stack[THREADS] __attribute__((aligned(64))) = {0};
  locals = on_stack;
  // The gaps keep each case out of the others' lines.
  void *volatile gaps[3];
  heap_ints = heap_ints_allocate(THREADS * sizeof *heap_ints);
  gaps[0] = malloc(128);
  heap_stats = heap_stats_allocate(sizeof *heap_stats);
  gaps[1] = malloc(128);
  for (int i = 0; i < THREADS; i++) blocks[i] = blocks_allocate(sizeof(long));
  gaps[2] = malloc(128);
  pthread_t threads[THREADS];
  pthread_barrier_init(&barrier, NULL, THREADS);
  for (long i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, work, (void *)i);
  for (int i = 0; i < THREADS; i++) pthread_join(threads[i], NULL);
  return gaps[0] == NULL;
}
