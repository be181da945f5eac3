#include "scenarios.h"

static char *volatile block;
static volatile long sink;
static volatile size_t length = 40;
static sigjmp_buf escape;

THREAD(read_block) {
  sink = block[20];  // HERE
  pass_milestone();
  return 0;
}

THREAD(idle) { return 0; }

THREAD(churn) {
  for (int i = 0; i < 200; i++) {
    char *volatile own = realloc(realloc(malloc(30 + i), 20 + i), 5000 + 40 * i);
    own[10] = 0;
    free(own);
    free(strdup("text"));
  }
  return 0;
}

static void allocate_and_free(size_t size) {
  block = calloc(1, size);
  free(block);
}

SCENARIO(alone, "use-after-free") {
  allocate_and_free(64);
  read_block(0);
}

SCENARIO(before_the_first_thread, "use-after-free") {
  allocate_and_free(64);
  pthread_join(spawn(read_block, 0), 0);
}

SCENARIO(in_a_long_block, "use-after-free") {
  block = malloc(40000);
  char *volatile guard = malloc(10);
  free(block);
  block[30000] = guard == 0;  // HERE
}

SCENARIO(after_realloc, "use-after-free") {
  block = malloc(64);
  char *volatile guard = malloc(64);
  sink = realloc(block, 4000) == guard;
  read_block(0);
}

SCENARIO(racing_with_it, "use-after-free") {
  block = calloc(1, 64);
  pthread_t reader = spawn(read_block, 0);
  await_milestones(1);
  free(block);
  pthread_join(reader, 0);
}

SCENARIO(by_memcpy, "use-after-free") {
  static char copy[64];
  allocate_and_free(64);
  memcpy(copy, block, length);  // HERE
  sink = copy[length];
}

SCENARIO(by_strlen, "use-after-free") {
  allocate_and_free(64);
  sink = strlen(block + 20);  // HERE
}

SCENARIO(by_the_kernel, "use-after-free") {
  allocate_and_free(64);
  sink = write(1, block, 1);  // HERE
}

SCENARIO(by_a_lock, "use-after-free") {
  allocate_and_free(128);
  pthread_mutex_trylock((pthread_mutex_t *)(block + 32));  // HERE
}

SCENARIO(freed_twice, "use-after-free") {
  allocate_and_free(64);
  free(block);  // HERE
}

SCENARIO(reused, "") {
  run_pair(churn, churn, 0);
  churn(0);
}

SCENARIO(leaked, "thread-leak") {
  pthread_t thread;
  pthread_create(&thread, 0, idle, 0);  // HERE
  await_being_alone();
}

SCENARIO(detached, "") {
  pthread_t thread;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_create(&thread, &attributes, idle, 0);
  pthread_detach(spawn(idle, 0));
  await_being_alone();
}

THREAD(wait_for_ever) {
  for (;;) pause();
}

SCENARIO(still_running, "") { spawn(wait_for_ever, 0); }

static void prints(int signal) {
  printf("signal %d\n", signal);  // HERE
  sink = 0;
}

static void allocates(int signal) { block = malloc(signal); }  // HERE

static void writes(int signal) { sink = write(1, "signal\n", strlen("signal\n")); }

static void jumps(int signal) { siglongjmp(escape, 1); }

SCENARIO(handler_prints, "signal-unsafe") {
  printf("the buffer is allocated\n");
  signal(SIGUSR1, prints);
  kill(getpid(), SIGUSR1);
}

SCENARIO(handler_allocates, "signal-unsafe") {
  signal(SIGUSR1, allocates);
  raise(SIGUSR1);
}

SCENARIO(handler_writes, "") {
  signal(SIGUSR1, writes);
  raise(SIGUSR1);
  prints(0);
}

SCENARIO(handler_jumps_out, "") {
  signal(SIGUSR1, jumps);
  if (!sigsetjmp(escape, 1)) raise(SIGUSR1);
  prints(0);
  allocates(8);
}

SCENARIO(handler_runs_only_in_a_wait, "") {
  sigset_t held, none;
  sigemptyset(&none);
  sigfillset(&held);
  sigprocmask(SIG_BLOCK, &held, 0);
  signal(SIGUSR1, allocates);
  raise(SIGUSR1);
  sigsuspend(&none);
}
