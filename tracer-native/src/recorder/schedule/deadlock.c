// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/deadlock.h"

#include "hooks/calls.h"
#include "hooks/lock_state.h"
#include "process/shared_memory.h"
#include "ring/ring.h"
#include "ring/session.h"
#include "ring/threads.h"
#include "schedule/carriers.h"
#include "schedule/futexes.h"
#include "explore/control.h"
#include "explore/debugger.h"

#define BIT_OF(signal) (1ULL << ((signal)-1))

enum { LOOK_NANOSECONDS = 250000000, LAST_SIGNAL = 63, FIRST_OF_LIBC = 32, REAL_TIMER = 0 };

// The rest of a program gets this long to end by itself, beside threads that are in a circle.
static const ULong CIRCLE_PATIENCE_NANOSECONDS = 3000000000;

// No handler of these runs while every thread waits.
static const ULong SELF_INFLICTED = BIT_OF(VKI_SIGSEGV) | BIT_OF(VKI_SIGBUS) | BIT_OF(VKI_SIGFPE) |
                                    BIT_OF(VKI_SIGILL) | BIT_OF(VKI_SIGABRT) | BIT_OF(VKI_SIGTRAP) |
                                    BIT_OF(VKI_SIGSYS) | BIT_OF(VKI_SIGPIPE) |
                                    BIT_OF(FIRST_OF_LIBC) | BIT_OF(FIRST_OF_LIBC + 1);

static Bool found;
static ULong next_look, circle_since;

static ULong now(void) { return clock_nanoseconds(VKI_CLOCK_MONOTONIC); }

void deadlock_begin(void) {
  found = False;
  circle_since = 0;
  next_look = now() + LOOK_NANOSECONDS;
}

Bool deadlock_look_is_due(void) { return !found && now() >= next_look; }

static UInt lock_kind(const Hook *hook) {
  Bool waits =
      hook && hook->arguments[2] == TRAITS_OF_FIRST && !(hook->constant & (LOCK_TRY | LOCK_TIMED));
  return waits ? hook->constant & LOCK_KIND : 0;
}

static Bool is_stuck(ThreadId tid) {
  Addr lock;
  const Hook *hook = calls_innermost(tid, &lock);
  if (lock_kind(hook) != LOCK_SPIN) return futex_sleeps_untimed(tid);
  // A thread that has the lock may not have left the call yet.
  return thread_of(tid)->spins_in_call && !memory_is_shared(lock) &&
         (lock_traits(LOCK_SPIN, lock) & LOCK_HELD);
}

static Bool has_handler(Int signal) {
  vki_sigaction_fromK_t action;
  VG_(do_sys_sigaction)(signal, NULL, &action);
  return action.ksa_handler != VKI_SIG_DFL && action.ksa_handler != VKI_SIG_IGN;
}

static ULong blocked_by(ThreadId tid) {
  vki_sigset_t blocked;
  VG_(do_sys_sigprocmask)(tid, VKI_SIG_BLOCK, NULL, &blocked);
  return blocked.sig[0];
}

static Bool some_handler_may_run(void) {
  ULong welcome = 0;
  for (ThreadId tid = 1; tid < carriers_end(); tid++) {
    if (carrier_kernel_id(tid)) welcome |= ~blocked_by(tid);
  }
  for (Int signal = 1; signal <= LAST_SIGNAL; signal++) {
    if ((welcome & ~SELF_INFLICTED & BIT_OF(signal)) && has_handler(signal)) return True;
  }
  return False;
}

// A handler can post a semaphore or interrupt its wait, but gives up no lock.
static Bool handler_may_wake(ThreadId tid) {
  Addr object;
  const Hook *hook = calls_innermost(tid, &object);
  if (lock_kind(hook) || calls_joined(tid) || (hook && hook->result == BARRIER_STATUS))
    return False;
  return some_handler_may_run();
}

// Its handler may jump out of any wait.
static Bool alarm_is_set(void) {
  struct vki_itimerval timer = {0};
  kernel_call(__NR_getitimer, REAL_TIMER, (UWord)&timer, 0, 0, 0);
  return (timer.it_value.tv_sec || timer.it_value.tv_usec) && !timer.it_interval.tv_sec &&
         !timer.it_interval.tv_usec && has_handler(VKI_SIGALRM);
}

// A cancellation is one.
static Bool has_pending_signal(ThreadId tid) {
  return (task_pending_signals(carrier_kernel_id(tid)) & ~blocked_by(tid)) != 0;
}

// One of the threads, if none can go on.
static ThreadId one_of_all_stuck(void) {
  ThreadId any = 0;
  for (ThreadId tid = carriers_end(); --tid > 0;) {
    if (carrier_kernel_id(tid) && !is_stuck(any = tid)) return 0;
  }
  for (ThreadId tid = 1; tid < carriers_end(); tid++) {
    if (carrier_kernel_id(tid) && (handler_may_wake(tid) || has_pending_signal(tid))) return 0;
  }
  return any;
}

// The one thread that can end this one's wait, or 0.
static ThreadId awaited_by(ThreadId tid) {
  if (!futex_sleeps_untimed(tid)) return 0;
  Addr object;
  const Hook *hook = calls_innermost(tid, &object);
  if (lock_kind(hook) == LOCK_MUTEX)
    return mutex_owner(object) ? carrier_owner(mutex_owner(object)) : 0;
  for (ThreadId other = 1; calls_joined(tid) && other < carriers_end(); other++) {
    if (carrier_kernel_id(other) && thread_of(other)->pointer == object) return other;
  }
  return 0;
}

// A chain that is longer than the threads are many has run into a circle.
static ThreadId one_in_circle(void) {
  for (ThreadId start = 1; start < carriers_end(); start++) {
    ThreadId tid = carrier_kernel_id(start) ? start : 0;
    for (UInt steps = 0; tid && steps <= threads_live(); steps++) tid = awaited_by(tid);
    if (tid) return tid;
  }
  return 0;
}

static ThreadId one_in_lasting_circle(void) {
  if (!deadlock_look_is_due()) return 0;
  next_look = now() + LOOK_NANOSECONDS;
  ThreadId tid = one_in_circle();
  circle_since = !tid ? 0 : circle_since ? circle_since : now();
  return tid && now() - circle_since >= CIRCLE_PATIENCE_NANOSECONDS ? tid : 0;
}

void deadlock_look(void) {
  if (found) return;
  ThreadId in_circle = one_in_lasting_circle();
  ThreadId tid = in_circle ? in_circle : one_of_all_stuck();
  if (!tid || alarm_is_set()) return;
  found = True;
  thread_switch(tid);
  emit0(EVENT_DEADLOCK);
  ring_publish();
  if (!control) return;
  control[CONTROL_DEADLOCKED] = 1;
  debugger_note_failure(tid);
  // A try leads a process group, and no consumer would end it.
  if (!control_traces() && control[CONTROL_PID])
    kernel_call(__NR_kill, -control[CONTROL_PID], VKI_SIGKILL, 0, 0, 0);
}
