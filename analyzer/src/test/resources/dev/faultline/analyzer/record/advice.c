#include "scenarios.h"

static pthread_mutex_t mu, stats_mu;
static pthread_rwlock_t rw = PTHREAD_RWLOCK_INITIALIZER;
long balance, left, right;
static volatile int done;
static __thread long own_first[3] = {1}, own_count;
static long *volatile borrowed;

THREAD(pay_in) {
  prctl(PR_SET_NAME, "teller");
  for (int i = 0; i < 1200; i++) {
    pthread_mutex_lock(&mu);
    balance = i;
    pthread_mutex_unlock(&mu);
  }
  pass_milestone();
  return 0;
}

THREAD(audit) {
  pthread_mutex_lock(&stats_mu);
  balance = 0;
  pthread_mutex_unlock(&stats_mu);
  return 0;
}

THREAD(bare) {
  balance = 1;
  pass_milestone();
  return 0;
}

THREAD(as_reader) {
  pthread_rwlock_rdlock(&rw);
  bare(0);
  await_milestones(2);
  pthread_rwlock_unlock(&rw);
  return 0;
}

THREAD(spin) {
  while (!done) {}
  return 0;
}

static __attribute__((noinline)) void bump(long *counter) { *counter = 1; }

THREAD(bump_both) {
  long *const volatile both[] = {&left, &right};
  for (volatile int i = 0; i < 2; i++) bump(both[i]);
  return 0;
}

THREAD(lend) {
  borrowed = &own_count;
  pthread_t borrower = spawn(argument, 0);
  own_count = own_first[0];
  pthread_join(borrower, 0);
  return (void *)own_count;
}

THREAD(borrow) {
  *borrowed = 2;
  return 0;
}

SCENARIO(wrong_lock, "") {
  pthread_t teller = spawn(pay_in, 0), auditor;
  await_milestones(1);
  pthread_mutex_lock(&stats_mu);
  pthread_create(&auditor, 0, audit, 0);
  pthread_setname_np(auditor, "auditor");
  pthread_mutex_unlock(&stats_mu);
  pthread_join(teller, 0);
  pthread_join(auditor, 0);
}

SCENARIO(forgotten_lock, "") { one_then_other(bare, pay_in); }

SCENARIO(no_lock, "") { one_then_other(bare, bare); }

SCENARIO(read_locks, "") { one_then_other(as_reader, as_reader); }

SCENARIO(flag, "") {
  pthread_t waiter = spawn(spin, 0);
  usleep(10000);
  done = 1;
  pthread_join(waiter, 0);
}

SCENARIO(two_variables, "") { run_pair(bump_both, bump_both, 0); }

SCENARIO(own_of_the_first_thread, "") { lend(borrow); }

SCENARIO(own_of_another_thread, "") { pthread_join(spawn(lend, borrow), 0); }

SCENARIO(hung, "") {
  pthread_mutex_lock(&mu);
  spawn(pay_in, 0);
  spawn(spin, 0);
  sleep(1000);
}
