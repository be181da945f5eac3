// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/futexes.h"

#include "hooks/calls.h"
#include "process/shared_memory.h"
#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/blocking.h"
#include "schedule/pacing.h"
#include "schedule/turns.h"
#include "schedule/wake_op.h"
#include "explore/clock.h"

enum { TIMED_OUT = 110, EVERY_BIT = ~0U };

// The last thread to reach a barrier leaves it first, by this many instructions. If all left at
// once, each would run ahead to its next lock, and none would see what another stores under it.
enum { BARRIER_HEAD_START = 1024 };

typedef struct {
  Bool asleep;
  Bool unfinished;  // until the thread has its result
  Bool in_kernel;   // and then the rest means nothing
  Addr address;
  Addr queue;  // the word that wakes it, which a requeue changes
  UInt operation, bits;
  Int clock;
  ULong deadline;  // 0 for none
  Long result;
  Bool is_sleep;        // a call of nanosleep, which has no word
  Addr rest;            // where it wants the time that is left
  Addr interrupted_at;  // the next instruction, if it was woken to take a signal
} Wait;

static Wait *waits;
static XArray *sleepers;  // of ThreadId, the longest waiting first
static UInt kernel_waiters;

void futexes_begin(void) {
  if (!waits) {
    waits = VG_(malloc)("faultline.waits", VG_N_THREADS * sizeof *waits);
    sleepers = VG_(newXA)(VG_(malloc), "faultline.sleepers", VG_(free), sizeof(ThreadId));
  }
  VG_(memset)(waits, 0, VG_N_THREADS * sizeof *waits);
  VG_(dropTailXA)(sleepers, VG_(sizeXA)(sleepers));
  kernel_waiters = 0;
}

static void note_kernel_wait(ThreadId tid, Bool waiting) {
  kernel_waiters += waiting - waits[tid].in_kernel;
  waits[tid].in_kernel = waiting;
}

void futexes_after_call(ThreadId tid) {
  if (waits) note_kernel_wait(tid, False);
}

static Bool is_word(Addr address) {
  return address % sizeof(Int) == 0 && is_readable(address, sizeof(Int));
}

// Another process may wake such a word, so its waiters must be in the kernel.
static Bool is_public(Addr address, UInt operation) {
  return !(operation & VKI_FUTEX_PRIVATE_FLAG) && memory_is_shared(address);
}

static Bool kernel_may_have_waiters(Addr address, UInt operation) {
  return kernel_waiters || is_public(address, operation);
}

// Makes a call that does not block, and gives the number of waiters that it reached.
static Long ask_kernel(Addr address, UInt operation, UWord a, UWord b, Addr second, UWord c) {
  SysRes result = VG_(do_syscall)(__NR_futex, address, operation, a, b, second, c, 0, 0);
  return sr_isError(result) ? 0 : sr_Res(result);
}

static ThreadId sleeper(Word index) { return *(ThreadId *)VG_(indexXA)(sleepers, index); }

static void wake_sleeper(Word index, Long result) {
  ThreadId tid = sleeper(index);
  VG_(removeIndexXA)(sleepers, index);
  waits[tid].result = result;
  waits[tid].asleep = False;
  turn_admit(tid);
}

// The kernel keeps a word's private waiters apart from its others.
static Bool waits_on(Word index, Addr address, UInt operation) {
  const Wait *wait = &waits[sleeper(index)];
  return wait->queue == address && !((wait->operation ^ operation) & VKI_FUTEX_PRIVATE_FLAG);
}

static Long wake_sleepers(Addr address, UInt operation, UInt bits, Long most) {
  Long woken = 0;
  for (Word i = 0; i < VG_(sizeXA)(sleepers) && woken < most;) {
    if (waits_on(i, address, operation) && (waits[sleeper(i)].bits & bits)) {
      if (calls_are_in_barrier()) turn_postpone(sleeper(i), BARRIER_HEAD_START);
      wake_sleeper(i, 0);
      woken++;
    } else {
      i++;
    }
  }
  return woken;
}

static Long wake(Addr address, UInt operation, UInt bits, Int asked) {
  Long most = MAX(asked, 1);
  Long woken = wake_sleepers(address, operation, bits, most);
  if (woken == most || !kernel_may_have_waiters(address, operation)) return woken;
  UInt waking = VKI_FUTEX_WAKE_BITSET | (operation & VKI_FUTEX_PRIVATE_FLAG);
  return woken + ask_kernel(address, waking, most - woken, 0, 0, bits);
}

static Long move_sleepers(Addr from, Addr to, UInt operation, Long most) {
  // They cannot be put in the kernel, and a waiter must always expect to be woken for nothing.
  if (is_public(to, operation)) return wake_sleepers(from, operation, EVERY_BIT, most);
  Long moved = 0;
  for (Word i = 0; i < VG_(sizeXA)(sleepers) - moved && moved < most;) {
    ThreadId tid = sleeper(i);
    if (waits_on(i, from, operation)) {
      waits[tid].queue = to;
      VG_(removeIndexXA)(sleepers, i);
      VG_(addToXA)(sleepers, &tid);
      moved++;
    } else {
      i++;
    }
  }
  return moved;
}

static Long requeue(Addr from, UInt operation, Int to_wake, Int to_move, Addr to) {
  Long woken = wake_sleepers(from, operation, EVERY_BIT, to_wake);
  Long moved = move_sleepers(from, to, operation, to_move);
  if (!kernel_waiters) return woken + moved;
  UInt moving = VKI_FUTEX_REQUEUE | (operation & VKI_FUTEX_PRIVATE_FLAG);
  return woken + moved + ask_kernel(from, moving, to_wake - woken, to_move - moved, to, 0);
}

void futexes_thread_exits(Addr exit_word) {
  for (Word i = VG_(sizeXA)(sleepers); i-- > 0;) {
    const Wait *wait = &waits[sleeper(i)];
    Bool joins_other = calls_joined(sleeper(i)) && wait->address != exit_word;
    if (!(wait->operation & VKI_FUTEX_PRIVATE_FLAG) && !joins_other) wake_sleeper(i, 0);
  }
}

// False for a time that the kernel should refuse.
static Bool set_deadline(Wait *wait, Addr timeout, Bool absolute) {
  if (!timeout) return True;
  const struct vki_timespec *time = (const void *)timeout;
  if (!is_readable(timeout, sizeof *time) || time->tv_sec < 0 ||
      (ULong)time->tv_nsec >= 1000000000) {
    return False;
  }
  Bool real_time = absolute && (wait->operation & VKI_FUTEX_CLOCK_REALTIME);
  wait->clock = real_time ? VKI_CLOCK_REALTIME : VKI_CLOCK_MONOTONIC;
  wait->deadline = 1 + MIN(time->tv_sec, 1LL << 33) * 1000000000ULL + time->tv_nsec +
                   (absolute ? 0 : clock_now(wait->clock));
  return True;
}

static void set_result(ThreadId tid, Long result) {
  VG_(set_shadow_regs_area)(tid, 0, GUEST(guest_RAX), sizeof result, (const UChar *)&result);
}

static void finish_sleep(ThreadId tid, const Wait *call) {
  ULong left = call->deadline - MIN(call->deadline, clock_now(call->clock));
  if (left && call->rest &&
      VG_(am_is_valid_for_client)(call->rest, sizeof(struct vki_timespec), VKI_PROT_WRITE)) {
    *(struct vki_timespec *)call->rest =
        (struct vki_timespec){left / 1000000000, left % 1000000000};
  }
  set_result(tid, 0);
}

static void finish(ThreadId tid, const Wait *call) {
  if (call->is_sleep) {
    finish_sleep(tid, call);
    return;
  }
  set_result(tid, call->result);
  emit3(EVENT_FUTEX, call->address, call->operation, call->result);
}

static Bool intercept_yield(void) {
  if (!turn_rivals() && !turn_chooser) return False;
  emit4(EVENT_SYSCALL, __NR_sched_yield, 0, 0, 0);
  set_result(current->tid, 0);
  pace_pause();
  return True;
}

// These three give False for a call that the kernel must make, or refuse.
static Bool begin_wait(Wait *call, const VexGuestAMD64State *guest, Bool absolute) {
  if (is_public(call->address, call->operation)) return False;
  call->asleep = *(const Int *)call->address == (Int)guest->guest_RDX;
  call->result = -VKI_EAGAIN;
  return set_deadline(call, guest->guest_R10, absolute);
}

static Bool wake_and_move(Wait *call, const VexGuestAMD64State *guest, Bool compare) {
  Int to_wake = guest->guest_RDX, to_move = guest->guest_R10;
  if (is_public(call->address, call->operation) || !is_word(guest->guest_R8) || to_wake < 0 ||
      to_move < 0) {
    return False;
  }
  call->result = compare && *(const Int *)call->address != (Int)guest->guest_R9
                     ? -VKI_EAGAIN
                     : requeue(call->address, call->operation, to_wake, to_move, guest->guest_R8);
  return True;
}

static Bool change_and_wake(Wait *call, const VexGuestAMD64State *guest) {
  Addr second = guest->guest_R8;
  UInt change = guest->guest_R9;
  if (!is_word(second) || !VG_(am_is_valid_for_client)(second, sizeof(Int), VKI_PROT_WRITE) ||
      !wake_op_is_known(change)) {
    return False;
  }
  Bool wakes_second = wake_op_apply(change, (Int *)second);
  call->result = wake(call->address, call->operation, EVERY_BIT, guest->guest_RDX);
  if (wakes_second) call->result += wake(second, call->operation, EVERY_BIT, guest->guest_R10);
  return True;
}

static Bool emulate(Wait *call, const VexGuestAMD64State *guest) {
  if (!is_word(call->address)) return False;
  switch (call->operation & ~VKI_FUTEX_PRIVATE_FLAG) {
    case VKI_FUTEX_WAIT:
      return begin_wait(call, guest, False);
    case VKI_FUTEX_WAIT_BITSET:
    case VKI_FUTEX_WAIT_BITSET | VKI_FUTEX_CLOCK_REALTIME:
      call->bits = guest->guest_R9;
      return call->bits && begin_wait(call, guest, True);
    case VKI_FUTEX_WAKE_BITSET:
      call->bits = guest->guest_R9;
      if (!call->bits) return False;
      __attribute__((fallthrough));
    case VKI_FUTEX_WAKE:
      call->result = wake(call->address, call->operation, call->bits, guest->guest_RDX);
      return True;
    case VKI_FUTEX_REQUEUE:
      return wake_and_move(call, guest, False);
    case VKI_FUTEX_CMP_REQUEUE:
      return wake_and_move(call, guest, True);
    case VKI_FUTEX_WAKE_OP:
      return change_and_wake(call, guest);
    default:
      return False;
  }
}

static void suspend(const Wait *call) {
  waits[current->tid] = *call;
  waits[current->tid].unfinished = True;
  VG_(addToXA)(sleepers, &current->tid);
  ring_publish();
  pace_suspend();
}

// A sleep is a timed wait that nobody ends. A signal from outside could cut it short unseen, so the
// kernel keeps those that one may reach.
static Bool intercept_sleep(const VexGuestAMD64State *guest) {
  Bool has_clock = guest->guest_RAX == __NR_clock_nanosleep;
  Int clock = has_clock ? (Int)guest->guest_RDI : VKI_CLOCK_MONOTONIC;
  Bool absolute = has_clock && (guest->guest_RSI & TIMER_ABSOLUTE);
  Addr time = has_clock ? guest->guest_RDX : guest->guest_RDI;
  Wait call = {.asleep = True,
               .is_sleep = True,
               .rest = absolute    ? 0
                       : has_clock ? guest->guest_R10
                                   : guest->guest_RSI,
               .operation = VKI_FUTEX_PRIVATE_FLAG |
                            (clock == VKI_CLOCK_REALTIME ? VKI_FUTEX_CLOCK_REALTIME : 0)};
  if (!clock_is_detached() || clock_follows_outside() ||
      (clock != VKI_CLOCK_REALTIME && clock != VKI_CLOCK_MONOTONIC) || !time ||
      !set_deadline(&call, time, absolute))
    return False;
  emit4(EVENT_SYSCALL, guest->guest_RAX, 0, 0, 0);
  suspend(&call);
  return True;
}

ULong futex_intercept(VexGuestAMD64State *guest) {
  ThreadId tid = current->tid;
  ULong number = guest->guest_RAX;
  note_kernel_wait(tid, False);
  if (number == __NR_nanosleep || number == __NR_clock_nanosleep) return intercept_sleep(guest);
  // A thread that is alone waits here only if it may do so for ever, or by another clock.

  if (threads_live() == 1 && !clock_is_detached() && (number != __NR_futex || guest->guest_R10))
    return 0;
  if (number == __NR_sched_yield) return intercept_yield();
  Addr address = guest->guest_RDI;
  Wait call = {
      .address = address, .queue = address, .operation = guest->guest_RSI, .bits = EVERY_BIT};
  if (number != __NR_futex || !emulate(&call, guest)) {
    note_kernel_wait(tid, number == __NR_futex || number == CALL_FUTEX_WAITV);
    return 0;
  }
  emit4(EVENT_SYSCALL, __NR_futex, call.address, call.operation, 0);
  if (call.asleep) {
    suspend(&call);
  } else {
    finish(tid, &call);
  }
  return 1;
}

Bool futex_sleeps_untimed(ThreadId tid) { return waits[tid].asleep && !waits[tid].deadline; }

ULong futex_time_left(ThreadId tid) {
  const Wait *wait = &waits[tid];
  ULong deadline = wait->deadline;
  if (!wait->asleep || !deadline) return ~0ULL;
  return deadline - MIN(deadline, clock_now(wait->clock));
}

static void end_wait(ThreadId tid, Long result) {
  Word index = 0;
  while (sleeper(index) != tid) index++;
  wake_sleeper(index, result);
}

void futex_time_out(ThreadId tid) { end_wait(tid, -TIMED_OUT); }

void futex_interrupt(ThreadId tid) {
  if (!waits[tid].asleep) return;
  waits[tid].interrupted_at = VG_(get_IP)(tid);
  end_wait(tid, 0);
}

Bool futex_is_asleep(ThreadId tid) { return waits[tid].asleep; }

Bool futex_is_sleep(ThreadId tid) { return waits[tid].is_sleep; }

void futex_finish_wait(ThreadId tid) {
  if (!waits[tid].unfinished) {
    waits[tid].interrupted_at = 0;
    return;
  }
  waits[tid].unfinished = False;
  thread_switch(tid);
  finish(tid, &waits[tid]);
}

// A wait that would be restarted ends like one that was woken for nothing, and its caller retries.
void futex_before_signal(ThreadId tid, Int signal) {
  if (!waits || waits[tid].interrupted_at != VG_(get_IP)(tid)) return;
  waits[tid].interrupted_at = 0;
  vki_sigaction_fromK_t action;
  VG_(do_sys_sigaction)(signal, NULL, &action);
  if (waits[tid].deadline || !(action.sa_flags & VKI_SA_RESTART)) set_result(tid, -VKI_EINTR);
}
