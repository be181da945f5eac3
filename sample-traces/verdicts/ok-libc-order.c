// Hand-overs through libc and the kernel. Each is right if the write comes before the call.
// build: gcc -O2 -g -pthread
// expect: no-race
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <aio.h>
#include <errno.h>
#include <fcntl.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/time.h>
#include <time.h>

#define HAND_OVER(write, call) \
  (RACY ? ((void)(call), (void)(write)) : ((void)(write), (void)(call)))

static volatile int for_exit, for_handler, for_timer, for_reader, for_heir, for_stream, for_locker;
static __thread volatile int seen;
static sem_t done;

static void at_exit(void) { seen = for_exit; }  // HERE

static void *register_and_stay(void *arg) {
  HAND_OVER(for_exit = 1, atexit(at_exit));  // HERE
  pass_milestone();
  pause();
  return arg;
}

static void on_fault(int number) { seen = for_handler + number; }  // HERE

// The kernel sends this signal itself, so no thread's call of kill orders anything.
static void *break_a_pipe(void *arg) {
  int ends[2];
  await_milestones(2);
  REQUIRE(pipe(ends) == 0 && close(ends[0]) == 0 && write(ends[1], "", 1) < 0);
  return arg;
}

static void through_a_handler(void) {
  pthread_t thread = spawn(break_a_pipe, 0);
  HAND_OVER(for_handler = 1, signal(SIGPIPE, on_fault));  // HERE
  pass_milestone();
  pthread_join(thread, 0);
}

static void on_time(union sigval unused) {
  seen = for_timer;  // HERE
  sem_post(&done);
}

static void through_a_timer(void) {
  struct sigevent event = {.sigev_notify = SIGEV_THREAD, .sigev_notify_function = on_time};
  struct itimerspec soon = {.it_value.tv_nsec = 1};
  timer_t timer;
  REQUIRE(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
  HAND_OVER(for_timer = 1, timer_settime(timer, 0, &soon, 0));  // HERE
  sem_wait(&done);
}

static void *read_to_the_end(void *descriptor) {
  char byte;
  REQUIRE(read((long)descriptor, &byte, 1) == 0);
  seen = for_reader;  // HERE
  return 0;
}

static void through_a_replaced_pipe(void) {
  int ends[2];
  REQUIRE(pipe(ends) == 0);
  pthread_t thread = spawn(read_to_the_end, (void *)(long)ends[0]);
  HAND_OVER(for_reader = 1, dup2(STDIN_FILENO, ends[1]));  // HERE
  pthread_join(thread, 0);
}

static void *die_holding(void *lock) {
  pthread_mutex_lock(lock);
  pass_milestone();
  for_heir = 1;  // HERE
  return 0;
}

static void through_a_dead_owner(void) {
  pthread_mutex_t lock;
  pthread_mutexattr_t robust;
  pthread_mutexattr_init(&robust);
  pthread_mutexattr_setrobust(&robust, PTHREAD_MUTEX_ROBUST);
  pthread_mutex_init(&lock, &robust);
  pthread_t thread = spawn(die_holding, &lock);
  await_milestones(3);
  HAND_OVER(REQUIRE(pthread_mutex_lock(&lock) == EOWNERDEAD), seen = for_heir);  // HERE
  pthread_mutex_unlock(&lock);
  pthread_join(thread, 0);
}

static ssize_t count_bytes(void *cookie, const char *text, size_t size) {
  for_stream += size;  // HERE
  return size;
}

static void *print(void *stream) {
  fputc('\n', stream);
  if (!RACY) flockfile(stream);
  seen = for_stream;  // HERE
  if (!RACY) funlockfile(stream);
  pass_milestone();
  return 0;
}

static void *print_later(void *stream) {
  await_milestones(4);
  return print(stream);
}

static void through_a_stream(void) {
  FILE *stream = fopencookie(0, "w", (cookie_io_functions_t){.write = count_bytes});
  setvbuf(stream, 0, _IOLBF, 0);
  run_pair(print, print_later, stream);
}

static void through_asynchronous_reads(void) {
  static char buffer[16];
  int zeros = open("/dev/zero", O_RDONLY);
  for (int round = 0; round < 2; round++) {
    struct aiocb request = {.aio_fildes = zeros, .aio_buf = buffer, .aio_nbytes = sizeof buffer};
    const struct aiocb *requests[] = {&request};
    buffer[0] = 1;
    REQUIRE(aio_read(&request) == 0);
    while (aio_error(&request) == EINPROGRESS) aio_suspend(requests, 1, 0);
    REQUIRE(aio_return(&request) == sizeof buffer && buffer[0] == 0);
  }
  close(zeros);
}

static void *lock_the_file(void *unused) {
  REQUIRE(flock(open("/proc/self/exe", O_RDONLY), LOCK_EX) == 0);
  seen = for_locker;  // HERE
  return 0;
}

static void through_a_locked_file(void) {
  int file = open("/proc/self/exe", O_RDONLY);
  REQUIRE(flock(file, LOCK_EX) == 0);
  pthread_t thread = spawn(lock_the_file, 0);
  HAND_OVER(for_locker = 1, close(file));  // HERE
  pthread_join(thread, 0);
}

int main(void) {
  sem_init(&done, 0, 0);
  spawn(register_and_stay, 0);
  await_milestones(1);
  through_a_handler();
  through_a_timer();
  through_a_replaced_pipe();
  through_a_dead_owner();
  through_a_stream();
  through_asynchronous_reads();
  through_a_locked_file();
}
