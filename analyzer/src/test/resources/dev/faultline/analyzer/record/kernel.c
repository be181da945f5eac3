// Uses the services of the kernel that the recorder stands in for, and prints what they did.
#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>

#include "common.h"

enum { PAGE = 4096, WORKERS = 4 };

static long futex(void *word, int operation, long a, long b, void *second, long c) {
  long result = syscall(SYS_futex, word, operation, a, b, second, c);
  return result < 0 ? -errno : result;
}

static void *map(size_t size, int sharing) {
  return mmap(NULL, size, PROT_READ | PROT_WRITE, sharing | MAP_ANONYMOUS, -1, 0);
}

static int privacy = FUTEX_PRIVATE_FLAG;

// The time limit only keeps a lost wake-up from hanging the test.
static void *wait_on(void *word) {
  struct timespec limit = {.tv_sec = 60};
  return (void *)futex(word, FUTEX_WAIT | privacy, *(atomic_int *)word, (long)&limit, NULL, 0);
}

// Moving waiters to the word that they are on counts them.
static void await_waiters(int *word, int count) {
  for (int i = 0; i < 20000 && futex(word, FUTEX_REQUEUE | privacy, 0, INT_MAX, word, 0) < count;
       i++) {
    usleep(1000);
  }
}

static long join(pthread_t thread) {
  void *result;
  pthread_join(thread, &result);
  return (long)result;
}

static void requeue(void) {
  static int from, to;
  pthread_t waiters[4];
  for (int i = 0; i < 4; i++) waiters[i] = spawn(wait_on, &from);
  await_waiters(&from, 4);
  SHOW("stale", futex(&from, FUTEX_CMP_REQUEUE_PRIVATE, 1, 2, &to, 7));
  SHOW("negative", futex(&from, FUTEX_CMP_REQUEUE_PRIVATE, -1, 2, &to, 0));
  SHOW("unaligned", futex((char *)&from + 1, FUTEX_WAKE_PRIVATE, 1, 0, NULL, 0));
  SHOW("not private", futex(&from, FUTEX_WAKE, 1, 0, NULL, 0));
  SHOW("woken and moved", futex(&from, FUTEX_CMP_REQUEUE_PRIVATE, 1, 2, &to, 0));
  SHOW("moved", futex(&to, FUTEX_WAKE_PRIVATE, INT_MAX, 0, NULL, 0));
  SHOW("left", futex(&from, FUTEX_WAKE_PRIVATE, INT_MAX, 0, NULL, 0));
  for (int i = 0; i < 4; i++) SHOW("waited", join(waiters[i]));
}

// The waiter is in the kernel, on a word whose other waiters would not be.
static void requeue_from_shared(void) {
  int *from = map(PAGE, MAP_SHARED), *to = map(PAGE, MAP_PRIVATE);
  privacy = 0;
  pthread_t waiter = spawn(wait_on, from);
  await_waiters(from, 1);
  SHOW("moved", futex(from, FUTEX_CMP_REQUEUE, 0, 1, to, 0));
  SHOW("woken", futex(to, FUTEX_WAKE, 1, 0, NULL, 0));
  SHOW("waited", join(waiter));
}

static void wake_op(void) {
  static int first, second;
  for (unsigned change = FUTEX_OP_SET; change <= FUTEX_OP_XOR; change++) {
    for (unsigned test = FUTEX_OP_CMP_EQ; test <= FUTEX_OP_CMP_GE; test++) {
      second = (int)change - 3;
      pthread_t waiter = spawn(wait_on, &second);
      await_waiters(&second, 1);
      unsigned op = test % 2 ? FUTEX_OP((change | FUTEX_OP_OPARG_SHIFT), 4, test, -2)
                             : FUTEX_OP(change, -6, test, -2);
      SHOW("woken", futex(&first, FUTEX_WAKE_OP_PRIVATE, 1, 1, &second, op));
      SHOW("word", second);
      SHOW("left", futex(&second, FUTEX_WAKE_PRIVATE, 1, 0, NULL, 0));
      SHOW("waited", join(waiter));
    }
  }
}

static void wake_from_child(int *word) {
  privacy = 0;
  pthread_t waiter = spawn(wait_on, word);
  if (fork() == 0) {
    await_waiters(word, 1);
    _exit(futex(word, FUTEX_WAKE, 1, 0, NULL, 0));
  }
  int status;
  wait(&status);
  SHOW("woken", WEXITSTATUS(status));
  SHOW("waited", join(waiter));
}

static void remap(void) {
  int file = memfd_create("shared", 0);
  if (ftruncate(file, 3 * PAGE)) abort();
  char *old = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  char *room = map(3 * PAGE, MAP_PRIVATE);
  char *moved = mremap(old, PAGE, 3 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, room);
  wake_from_child((int *)moved);
  wake_from_child((int *)(moved + 2 * PAGE));
}

static char *self;

static void *replace(void *first_thread) {
  if (first_thread) pthread_join(*(pthread_t *)first_thread, NULL);
  execl(self, self, "replaced", NULL);
  return NULL;
}

static void exec_from_thread(void) { join(spawn(replace, NULL)); }

static void exec_from_last_thread(void) {
  static pthread_t first;
  first = pthread_self();
  spawn(replace, &first);
  pthread_exit(NULL);
}

static void replaced(void) { exit(7); }

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t together;

static void contend(long rounds) {
  while (rounds--) {
    pthread_mutex_lock(&mutex);
    for (int i = 0; i < 100; i++) __asm__ volatile("");
    pthread_mutex_unlock(&mutex);
  }
}

static double seconds_of(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

static void *measure(void *readings) {
  pthread_barrier_wait(&together);
  contend(50000);
  struct rusage usage;
  getrusage(RUSAGE_THREAD, &usage);
  ((double *)readings)[0] = seconds_of(CLOCK_THREAD_CPUTIME_ID);
  ((double *)readings)[1] = usage.ru_utime.tv_sec + usage.ru_stime.tv_sec +
                            (usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
  pthread_barrier_wait(&together);
  pthread_barrier_wait(&together);
  return NULL;
}

// Prints each equal worker's share of the process's time, by three ways of asking.
static void clocks(void) {
  pthread_t workers[WORKERS];
  double readings[WORKERS][3], before = seconds_of(CLOCK_PROCESS_CPUTIME_ID);
  pthread_barrier_init(&together, NULL, WORKERS + 1);
  for (int i = 0; i < WORKERS; i++) workers[i] = spawn(measure, readings[i]);
  pthread_barrier_wait(&together);
  pthread_barrier_wait(&together);
  double all = seconds_of(CLOCK_PROCESS_CPUTIME_ID) - before;
  for (int i = 0; i < WORKERS; i++) {
    clockid_t clock;
    pthread_getcpuclockid(workers[i], &clock);
    readings[i][2] = seconds_of(clock);
    for (int way = 0; way < 3; way++) printf("%f\n", readings[i][way] / all);
  }
  pthread_barrier_wait(&together);
  for (int i = 0; i < WORKERS; i++) join(workers[i]);
}

static atomic_int signals;

static void count_signal(int number) { signals += number != 0; }

static void *work_until_signalled(void *timed) {
  timer_t timer;
  if (timed) {
    timer_create(CLOCK_THREAD_CPUTIME_ID, NULL, &timer);
    timer_settime(timer, 0, &(struct itimerspec){.it_value.tv_nsec = 20000000}, NULL);
  }
  while (!signals) contend(1);
  if (timed) SHOW("its time had come", seconds_of(CLOCK_THREAD_CPUTIME_ID) >= 0.02);
  return NULL;
}

static void cpu_timer(void) {
  signal(SIGALRM, count_signal);
  pthread_t timed = spawn(work_until_signalled, "timed");
  work_until_signalled(NULL);
  join(timed);
}

static void sigsys(void) {
  sigset_t set, pending;
  sigemptyset(&set);
  sigaddset(&set, SIGSYS);
  signal(SIGSYS, count_signal);
  raise(SIGSYS);
  SHOW("at once", signals);
  sigprocmask(SIG_BLOCK, &set, NULL);
  kill(getpid(), SIGSYS);
  usleep(1000);
  sigpending(&pending);
  SHOW("pending", sigismember(&pending, SIGSYS));
  SHOW("taken", sigwaitinfo(&set, NULL));
  raise(SIGSYS);
  SHOW("while blocked", signals);
  sigprocmask(SIG_UNBLOCK, &set, NULL);
  SHOW("afterwards", signals);
}

#define CASE(name) \
  if (!strcmp(words[1], #name)) name()

int main(int count, char **words) {
  if (count != 2) return 2;
  self = words[0];
  CASE(requeue);
  CASE(requeue_from_shared);
  CASE(wake_op);
  CASE(remap);
  CASE(exec_from_thread);
  CASE(exec_from_last_thread);
  CASE(replaced);
  CASE(clocks);
  CASE(cpu_timer);
  CASE(sigsys);
}
