#include "scenarios.h"

static pthread_mutex_t a, b;
static pthread_spinlock_t spins[2];
static pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
static pthread_cond_t changed;
static pthread_barrier_t both;
static sem_t posted;

static pthread_mutex_t *of_type(int type) {
  pthread_mutexattr_t attributes;
  pthread_mutexattr_init(&attributes);
  pthread_mutexattr_settype(&attributes, type);
  pthread_mutex_init(&a, &attributes);
  return &a;
}

THREAD(cross) {
  pthread_mutex_lock(argument ? &a : &b);
  pthread_barrier_wait(&both);
  pthread_mutex_lock(argument ? &b : &a);  // HERE
  return 0;
}

static void cross_over(void) {
  pthread_barrier_init(&both, 0, 2);
  spawn(cross, 0);
  cross(&a);
}

static void post(int signal) { sem_post(&posted); }

SCENARIO(crossed, "deadlock") { cross_over(); }

SCENARIO(crossed_beside_a_handler, "deadlock") {
  signal(SIGTERM, post);
  cross_over();
}

THREAD(tick) {
  for (;;) usleep(20000);
}

SCENARIO(crossed_beside_a_ticker, "deadlock") {
  spawn(tick, 0);
  cross_over();
}

SCENARIO(crossed_in_a_child, "deadlock") {
  if (!fork()) cross_over();
  wait(0);
}

THREAD(cross_spinning) {
  pthread_spin_lock(&spins[!argument]);
  pthread_barrier_wait(&both);
  pthread_spin_lock(&spins[!!argument]);  // HERE
  return 0;
}

SCENARIO(crossed_spin_locks, "deadlock") {
  for (int i = 0; i < 2; i++) pthread_spin_init(&spins[i], 0);
  pthread_barrier_init(&both, 0, 2);
  spawn(cross_spinning, 0);
  cross_spinning(&a);
}

THREAD(take_a) {
  pthread_mutex_lock(&a);  // HERE
  return 0;
}

SCENARIO(join_under_a_lock, "deadlock") {
  pthread_mutex_lock(&a);
  pthread_join(spawn(take_a, 0), 0);  // HERE
}

SCENARIO(holder_has_ended, "deadlock") {
  pthread_join(spawn(take_a, 0), 0);
  take_a(0);
}

THREAD(await_change) {
  pthread_mutex_lock(&b);
  pthread_cond_wait(&changed, &b);  // HERE
  return 0;
}

SCENARIO(lost_signal, "deadlock") {
  pthread_cond_signal(&changed);
  pthread_join(spawn(await_change, 0), 0);
}

SCENARIO(lost_signal_beside_a_blocked_handler, "deadlock") {
  signal(SIGTERM, post);
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, 0);
  pthread_join(spawn(await_change, 0), 0);
}

SCENARIO(short_barrier, "deadlock") {
  pthread_barrier_init(&both, 0, 2);
  pthread_barrier_wait(&both);  // HERE
}

SCENARIO(locked_twice, "deadlock mutex-misuse") {
  take_a(0);
  take_a(0);
}

SCENARIO(locked_twice_in_a_child, "deadlock mutex-misuse") {
  if (!fork()) locked_twice();
  wait(0);
}

SCENARIO(upgraded, "deadlock mutex-misuse") {
  pthread_rwlock_rdlock(&rw);
  pthread_rwlock_wrlock(&rw);  // HERE
}

SCENARIO(cancelled, "") {
  pthread_t waiter = spawn(await_change, 0);
  usleep(20000);
  pthread_cancel(waiter);
  pthread_join(waiter, 0);
}

SCENARIO(woken_by_another_process_signal, "") {
  signal(SIGUSR1, post);
  if (!fork()) _exit(usleep(400000) | kill(getppid(), SIGUSR1));
  while (sem_wait(&posted)) {}
}

SCENARIO(woken_by_another_process_post, "") {
  sem_t *shared = mmap(0, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  sem_init(shared, 1, 0);
  if (!fork()) _exit(usleep(400000) | sem_post(shared));
  sem_wait(shared);
}

SCENARIO(refused_twice_unnoticed, "mutex-misuse") {
  pthread_mutex_lock(of_type(PTHREAD_MUTEX_ERRORCHECK));
  pthread_mutex_lock(&a);  // HERE
  pthread_mutex_unlock(&a);
}

SCENARIO(refused_and_noticed, "") {
  REQUIRE(pthread_mutex_unlock(of_type(PTHREAD_MUTEX_ERRORCHECK)) == EPERM);
  pthread_mutex_lock(&a);
  REQUIRE(pthread_mutex_lock(&a) == EDEADLK);
  REQUIRE(pthread_mutex_trylock(&a) == EBUSY);
  pthread_mutex_unlock(&a);
}

SCENARIO(recursive, "") {
  pthread_mutex_lock(of_type(PTHREAD_MUTEX_RECURSIVE));
  pthread_mutex_lock(&a);
  pthread_mutex_unlock(&a);
  pthread_mutex_unlock(&a);
  pthread_mutex_destroy(&a);
}

SCENARIO(unlocked_twice, "mutex-misuse") {
  pthread_mutex_lock(&a);
  pthread_mutex_unlock(&a);
  pthread_mutex_unlock(&a);  // HERE
}

SCENARIO(waits_without_the_mutex, "mutex-misuse") {
  pthread_cond_timedwait(&changed, &a, &(struct timespec){0});  // HERE
}

SCENARIO(destroys_a_read_lock, "mutex-misuse") {
  pthread_rwlock_rdlock(&rw);
  pthread_rwlock_destroy(&rw);  // HERE
}

SCENARIO(uses_a_destroyed_one, "mutex-misuse") {
  pthread_mutex_destroy(&a);
  take_a(0);
}

SCENARIO(uses_a_destroyed_read_lock, "mutex-misuse") {
  pthread_rwlock_destroy(&rw);
  pthread_rwlock_rdlock(&rw);  // HERE
}

SCENARIO(uses_a_destroyed_spin_lock, "mutex-misuse") {
  pthread_spinlock_t lock;
  pthread_spin_init(&lock, 0);
  pthread_spin_destroy(&lock);
  pthread_spin_lock(&lock);  // HERE
}

static void live_once(pthread_rwlock_t *lock) {
  pthread_rwlock_wrlock(lock);
  pthread_rwlock_unlock(lock);
  pthread_rwlock_destroy(lock);
}

SCENARIO(read_locks_begin_anew, "") {
  static void *(*volatile clear)(void *, int, size_t) = memset;
  for (int life = 0; life < 2; life++) {
    pthread_rwlock_t local = PTHREAD_RWLOCK_INITIALIZER;
    live_once(&local);
    pthread_rwlock_init(&rw, 0);
    live_once(&rw);
    rw = (pthread_rwlock_t)PTHREAD_RWLOCK_INITIALIZER;
    live_once(&rw);
    live_once(clear(&rw, 0, sizeof rw));
  }
}

SCENARIO(begins_anew_with_no_call, "") {
  pthread_mutex_destroy(&a);
  for (int life = 0; life < 2; life++) {
    a = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    take_a(0);
  }
  pthread_mutex_unlock(&a);
}

SCENARIO(unlocked_after_a_fork, "") {
  pthread_mutex_lock(&b);
  pid_t child = fork();
  pthread_mutex_unlock(&b);
  if (!child) pthread_join(spawn(take_a, 0), 0);
  wait(0);
}
