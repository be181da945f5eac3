// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/gate.h"

#include "ring/session.h"
#include "ring/threads.h"
#include "schedule/blocking.h"
#include "schedule/carriers.h"
#include "schedule/cpu_clocks.h"
#include "schedule/futexes.h"
#include "schedule/pacing.h"
#include "schedule/turns.h"
#include "schedule/deadlock.h"
#include "explore/choices.h"
#include "explore/clock.h"
#include "explore/debugger.h"
#include "explore/server.h"

enum {
  PATROL_NANOSECONDS_PER_THREAD = 1000000,
  CARRIER_PATROL_CYCLES = 2000000,
  LONGEST_PROMPT_CALL_NANOSECONDS = 1000000,
  EXIT_PATIENCE_SECONDS = 10,
  DIES_OF_SIGNAL = 3,  // Valgrind's VgSrc_FatalSig

};

typedef struct {
  Bool in_kernel;
  Bool takes_time;  // its call is likely to wait
  Bool signalled;   // a signal waits on its kernel thread
  ULong call_began;
  Addr exit_word;
  Int doorbell;
} Waiter;

static Waiter *waiters;  // NULL in a coarse recording
static void *big_lock;
static Int knocking;  // kernel threads that want the lock
static ThreadId going_home;
static Bool ending;
static Bool just_switched;
static Addr pending_exit_word;

// What the holder's system call will do, if Valgrind lets go of its lock for it.
static Bool call_waits;
static ULong call_sleeps;

void __real_vgModuleLocal_acquire_sched_lock(void *lock);
void __real_vgModuleLocal_release_sched_lock(void *lock);

static ULong now(void) { return clock_nanoseconds(VKI_CLOCK_MONOTONIC); }

static void ring_doorbell(ThreadId tid) {
  Int *doorbell = &waiters[tid].doorbell;
  __atomic_add_fetch(doorbell, 1, __ATOMIC_SEQ_CST);
  kernel_call(__NR_futex, (UWord)doorbell, VKI_FUTEX_WAKE | VKI_FUTEX_PRIVATE_FLAG, 1, 0, 0);
}

static Bool may_run(ThreadId tid) {
  return going_home ? going_home == tid : ending || turn_holder() == tid;
}

static Bool somebody_knocks(void) { return __atomic_load_n(&knocking, __ATOMIC_RELAXED) > 0; }

static void take_lock(void) {
  __atomic_add_fetch(&knocking, 1, __ATOMIC_SEQ_CST);
  __real_vgModuleLocal_acquire_sched_lock(big_lock);
  __atomic_sub_fetch(&knocking, 1, __ATOMIC_SEQ_CST);
}

static void leave_lock(void) {
  ThreadId next = going_home ? going_home : turn_holder();
  Bool asleep = next && !waiters[next].in_kernel;
  __real_vgModuleLocal_release_sched_lock(big_lock);
  if (asleep) ring_doorbell(next);
}

// Valgrind keeps signals blocked outside system calls. Only a kernel thread can see its own.
static Bool has_signal(ThreadId own) {
  vki_sigset_t pending, blocked;
  kernel_call(__NR_rt_sigpending, (UWord)&pending, sizeof pending, 0, 0, 0);
  VG_(do_sys_sigprocmask)(own, VKI_SIG_BLOCK, NULL, &blocked);
  return (pending.sig[0] & ~blocked.sig[0]) != 0;
}

// It may be waiting for input that only another thread can give.
static Bool holder_lingers_in_kernel(void) {
  const Waiter *holder = &waiters[turn_holder()];
  return __atomic_load_n(&holder->in_kernel, __ATOMIC_SEQ_CST) && (turn_rivals() || turn_chooser) &&
         !turn_holder_sleeps() && now() - holder->call_began > LONGEST_PROMPT_CALL_NANOSECONDS;
}

// In a controlled run, the chooser says when time is up.
static Bool is_late(ThreadId own) { return !turn_chooser && futex_time_left(own) == 0; }

// What counts do not decide: signals, time-outs and calls that block. The look needs no lock.
static Bool patrol_finds_work(ThreadId own) {
  return is_late(own) || (turn_chooser && !turn_holder()) ||
         (!waiters[own].signalled && has_signal(own)) || holder_lingers_in_kernel() ||
         deadlock_look_is_due();
}

static void patrol(ThreadId own) {
  waiters[own].signalled = has_signal(own);
  if (is_late(own)) {
    futex_time_out(own);
  } else if (waiters[own].signalled) {
    futex_interrupt(own);
  }
  if (turn_chooser && !turn_holder()) turn_pass();
  if (deadlock_look_is_due()) deadlock_look();
  // A call that is merely slow must not change a deterministic order.
  if (holder_lingers_in_kernel() &&
      ((turns_order != ORDER_DETERMINISTIC && !turn_chooser) ||
       (task_state(carrier_kernel_id(turn_holder())) == 'S' && holder_lingers_in_kernel()))) {
    turn_withdraw();
    turn_pass();
  }
}

static void doze(ThreadId own, Int rings) {
  Int *doorbell = &waiters[own].doorbell;
  do {
    ULong patience = MIN((ULong)threads_live() * PATROL_NANOSECONDS_PER_THREAD,
                         turn_chooser ? ~0ULL : futex_time_left(own));
    struct vki_timespec timeout = {patience / 1000000000, patience % 1000000000};
    kernel_call(__NR_futex, (UWord)doorbell, VKI_FUTEX_WAIT | VKI_FUTEX_PRIVATE_FLAG, rings,
                (UWord)&timeout, 0);
  } while (__atomic_load_n(doorbell, __ATOMIC_SEQ_CST) == rings && !patrol_finds_work(own));
}

static void await_turn(ThreadId own) {
  while (!may_run(own)) {
    if (!turn_holder() && !ending && !going_home) deadlock_look();
    Int rings = __atomic_load_n(&waiters[own].doorbell, __ATOMIC_SEQ_CST);
    leave_lock();
    doze(own, rings);
    take_lock();
    if (!ending && !going_home && !may_run(own)) patrol(own);
  }
  going_home = 0;
}

// The lock is fair, so those who knock get it before the caller has it back.
static void answer_and_await_turn(ThreadId own) {
  if (may_run(own) && somebody_knocks()) {
    __real_vgModuleLocal_release_sched_lock(big_lock);
    take_lock();
  }
  await_turn(own);
}

static void go_home(void) {
  ThreadId tid = carried_thread();
  cpu_clocks_charge(tid);
  cpu_clocks_settle();
  if (tid && tid != carrier()) {
    going_home = tid;
    carrier_rest(await_turn);
  }
  carrier_tie();
}

static void patrol_now_and_then(void) {
  static ULong latest;
  ULong cycles = __builtin_ia32_rdtsc();
  if (cycles - latest < CARRIER_PATROL_CYCLES) return;
  latest = cycles;
  patrol(carrier());
}

static void hand_over(ThreadId tid) {
  cpu_clocks_charge(tid);
  pace_burst_ended();
  if (threads_live() > 1 || thread_of(tid)->spins_in_call) patrol_now_and_then();
  ThreadId next = turn_holder();
  Bool can_carry = next && (next == tid || (carrier_is_parked(next) && cpu_clocks_allow(next))) &&
                   (next == carrier() || !waiters[next].signalled);
  just_switched = can_carry && next != tid;
  if (!can_carry || somebody_knocks()) {
    just_switched = False;
    cpu_clocks_settle();
    carrier_rest(answer_and_await_turn);
  } else if (next != tid) {
    cpu_clocks_before_switch();
    carrier_switch(next);
  }
}

// The kernel clears the word after Valgrind has let go of the thread, at no fixed moment.
static void await_last_exit(void) {
  Addr word = pending_exit_word;
  pending_exit_word = 0;
  if (!word || !is_readable(word, sizeof(Int))) return;
  ULong deadline = now() + EXIT_PATIENCE_SECONDS * 1000000000ULL;
  while (__atomic_load_n((Int *)word, __ATOMIC_ACQUIRE) != 0 && now() < deadline) {
    struct vki_timespec nap = {0, 10000};
    kernel_call(__NR_nanosleep, (UWord)&nap, 0, 0, 0, 0);
  }
}

// For a thread that is new, or back from the kernel. Returns 0 for one that takes no turns.
static ThreadId come_in(void) {
  Int kernel_id = VG_(gettid)();
  ThreadId tid = carrier_owner(kernel_id);
  if (tid) __atomic_store_n(&waiters[tid].in_kernel, False, __ATOMIC_SEQ_CST);
  take_lock();
  // A new thread is known only once its parent has let go of the lock.
  if (!tid && !(tid = carrier_owner(kernel_id))) return 0;
  if (!ending) turn_come_back(tid);
  await_turn(tid);
  return tid;
}

// Every thread passes through here before it runs, and stays until it has the turn.
void __wrap_vgModuleLocal_acquire_sched_lock(void *lock) {
  big_lock = lock;
  if (!waiters) {
    __real_vgModuleLocal_acquire_sched_lock(lock);
    return;
  }
  ThreadId tid = carried_thread();
  if (tid) {
    hand_over(tid);
  } else {
    tid = come_in();
  }
  if (ending) {
    carrier_tie();
  } else if (tid) {
    await_last_exit();
    futex_finish_wait(tid);
  }
}

// At the end of a burst the carrier keeps the lock, which Valgrind asks for again at once.
void __wrap_vgModuleLocal_release_sched_lock(void *lock) {
  if (!waiters) {
    __real_vgModuleLocal_release_sched_lock(lock);
  } else if (!carried_thread()) {
    if (call_sleeps) {
      turn_sleep(call_sleeps);
    } else if (call_waits) {
      turn_withdraw();
      turn_pass();
    }
    call_waits = call_sleeps = 0;
    leave_lock();
  }
}

void __real_vgPlain_poll_signals(ThreadId tid);

static void between_controlled_bursts(ThreadId tid) {
  Addr exit_word = waiters[tid].exit_word;
  server_between_bursts(tid, exit_word);
  waiters[tid].exit_word = exit_word;
  debugger_between_bursts(tid);
}

// Valgrind looks for signals after every burst. Most bursts are far shorter than the look.
void __wrap_vgPlain_poll_signals(ThreadId tid) {
  if (turn_chooser) between_controlled_bursts(tid);
  if (carried_thread() && (tid != carrier() || (just_switched && !waiters[tid].signalled))) return;
  if (waiters) waiters[tid].signalled = False;
  __real_vgPlain_poll_signals(tid);
}

void __real_vgPlain_nuke_all_threads_except(ThreadId survivor, Int reason);

// The process ends or executes another program. Every thread must run to see that.
void __wrap_vgPlain_nuke_all_threads_except(ThreadId survivor, Int reason) {
  if (waiters) go_home();
  if (reason == DIES_OF_SIGNAL) debugger_note_failure(survivor);
  __real_vgPlain_nuke_all_threads_except(survivor, reason);
  if (!waiters) return;
  ending = True;
  for (ThreadId tid = 1; tid < VG_N_THREADS; tid++) {
    if (carrier_kernel_id(tid)) ring_doorbell(tid);
  }
}

void gate_begin(ThreadId tid) {
  if (!turns_enabled()) return;
  if (!waiters) waiters = VG_(malloc)("faultline.waiters", VG_N_THREADS * sizeof *waiters);
  VG_(memset)(waiters, 0, VG_N_THREADS * sizeof *waiters);
  knocking = pending_exit_word = 0;
  carriers_begin(tid);
  turns_begin(tid);
  pacing_begin();
  futexes_begin();
  deadlock_begin();
  cpu_clocks_begin();
  choices_begin(tid);
}

void gate_thread_created(ThreadId child, Int kernel_id) {
  if (!waiters) return;
  waiters[child] = (Waiter){0};
  carrier_add(child, kernel_id);
  pacing_thread_born(child);
  cpu_clocks_thread_born(child);
  choices_thread_born(child);
  turn_admit(child);
}

void gate_thread_runs(ThreadId tid) {
  if (waiters && !ending) carrier_untie(tid);
}

void gate_set_exit_word(ThreadId tid, Addr word) {
  if (waiters) waiters[tid].exit_word = word;
}

void gate_thread_exits(void) {
  if (!waiters || ending) return;
  pending_exit_word = waiters[current->tid].exit_word;
  futexes_thread_exits(pending_exit_word);
  carrier_remove(current->tid);
  turn_withdraw();
  turn_pass();
}

static void before_controlled_call(ThreadId tid, UInt number, const UWord *arguments) {
  clock_before_call(tid, number, arguments);
  if (number == __NR_exit_group && arguments[0]) debugger_note_failure(tid);
  waiters[tid].call_began = now();
  waiters[tid].takes_time = call_will_wait(number, arguments);
  call_waits = waiters[tid].takes_time && threads_live() > 1;
}

// The signal must arrive at the same place in every run, and not when a patrol happens to see it.
static void signal_at_once(ThreadId target, Int signal) {
  vki_sigset_t blocked;
  vki_sigaction_fromK_t action;
  if (signal <= 0 || signal >= _VKI_NSIG) return;
  VG_(do_sys_sigprocmask)(target, VKI_SIG_BLOCK, NULL, &blocked);
  VG_(do_sys_sigaction)(signal, NULL, &action);
  if ((blocked.sig[0] >> (signal - 1) & 1) || action.ksa_handler == VKI_SIG_IGN) return;
  waiters[target].signalled = True;
  futex_interrupt(target);
}

void gate_before_call(ThreadId tid, UInt number, const UWord *arguments) {
  if (!waiters || ending || call_suits_any_carrier(number, arguments)) return;
  go_home();
  waiters[tid].in_kernel = True;
  if (turn_chooser) {
    before_controlled_call(tid, number, arguments);
    return;
  }
  if (threads_live() == 1) return;
  waiters[tid].call_began = now();
  if (turns_order == ORDER_DETERMINISTIC) {
    call_sleeps = call_sleep_length(number, arguments);
  } else {
    call_waits = !turn_rivals() || call_will_wait(number, arguments);
  }
}

void gate_after_call(ThreadId tid, UInt number, const UWord *arguments) {
  if (!waiters) return;
  waiters[tid].in_kernel = call_waits = call_sleeps = 0;
  ThreadId target = number == __NR_tgkill ? carrier_owner(arguments[1]) : 0;
  if (waiters[tid].takes_time) clock_catch_up(waiters[tid].call_began);
  waiters[tid].takes_time = False;
  server_after_call();
  if (target && target != tid && turn_chooser) signal_at_once(target, arguments[2]);
  if (target) ring_doorbell(target);
}
