// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/futexes.h"

#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/blocking.h"
#include "schedule/futex_queues.h"
#include "schedule/pacing.h"
#include "schedule/turns.h"
#include "schedule/wake_op.h"
#include "explore/clock.h"

enum { TIMED_OUT = 110 };

static Bool is_word(Addr address) {
  return address % sizeof(Int) == 0 && is_readable(address, sizeof(Int));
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
  if (futex_is_public(call->address, call->operation)) return False;
  call->asleep = *(const Int *)call->address == (Int)guest->guest_RDX;
  call->result = -VKI_EAGAIN;
  return set_deadline(call, guest->guest_R10, absolute);
}

static Bool wake_and_move(Wait *call, const VexGuestAMD64State *guest, Bool compare) {
  Int to_wake = guest->guest_RDX, to_move = guest->guest_R10;
  if (futex_is_public(call->address, call->operation) || !is_word(guest->guest_R8) || to_wake < 0 ||
      to_move < 0) {
    return False;
  }
  call->result =
      compare && *(const Int *)call->address != (Int)guest->guest_R9
          ? -VKI_EAGAIN
          : futex_requeue(call->address, call->operation, to_wake, to_move, guest->guest_R8);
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
  call->result = futex_wake(call->address, call->operation, EVERY_BIT, guest->guest_RDX);
  if (wakes_second)
    call->result += futex_wake(second, call->operation, EVERY_BIT, guest->guest_R10);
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
      call->result = futex_wake(call->address, call->operation, call->bits, guest->guest_RDX);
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
  futex_enqueue(current->tid, call);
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
  futex_note_kernel_wait(tid, False);
  if (number == __NR_nanosleep || number == __NR_clock_nanosleep) return intercept_sleep(guest);
  // A thread that is alone waits here only if it may do so for ever, or by another clock.
  if (threads_live() == 1 && !clock_is_detached() && (number != __NR_futex || guest->guest_R10))
    return 0;
  if (number == __NR_sched_yield) return intercept_yield();
  Addr address = guest->guest_RDI;
  Wait call = {
      .address = address, .queue = address, .operation = guest->guest_RSI, .bits = EVERY_BIT};
  if (number != __NR_futex || !emulate(&call, guest)) {
    futex_note_kernel_wait(tid, number == __NR_futex || number == CALL_FUTEX_WAITV);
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

Bool futex_sleeps_untimed(ThreadId tid) {
  return futex_waits[tid].asleep && !futex_waits[tid].deadline;
}

ULong futex_time_left(ThreadId tid) {
  const Wait *wait = &futex_waits[tid];
  ULong deadline = wait->deadline;
  if (!wait->asleep || !deadline) return ~0ULL;
  return deadline - MIN(deadline, clock_now(wait->clock));
}

void futex_time_out(ThreadId tid) { futex_end_wait(tid, -TIMED_OUT); }

void futex_interrupt(ThreadId tid) {
  if (!futex_waits[tid].asleep) return;
  futex_waits[tid].interrupted_at = VG_(get_IP)(tid);
  futex_end_wait(tid, 0);
}

Bool futex_is_asleep(ThreadId tid) { return futex_waits[tid].asleep; }

Bool futex_is_sleep(ThreadId tid) { return futex_waits[tid].is_sleep; }

void futex_finish_wait(ThreadId tid) {
  if (!futex_waits[tid].unfinished) {
    futex_waits[tid].interrupted_at = 0;
    return;
  }
  futex_waits[tid].unfinished = False;
  thread_switch(tid);
  finish(tid, &futex_waits[tid]);
}

// A wait that would be restarted ends like one that was woken for nothing, and its caller retries.
void futex_before_signal(ThreadId tid, Int signal) {
  if (!futex_waits || futex_waits[tid].interrupted_at != VG_(get_IP)(tid)) return;
  futex_waits[tid].interrupted_at = 0;
  vki_sigaction_fromK_t action;
  VG_(do_sys_sigaction)(signal, NULL, &action);
  if (futex_waits[tid].deadline || !(action.sa_flags & VKI_SA_RESTART)) set_result(tid, -VKI_EINTR);
}
