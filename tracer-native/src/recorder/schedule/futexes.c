// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/futexes.h"

#include "hooks/calls.h"
#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/pacing.h"
#include "schedule/turns.h"

enum { TIMED_OUT = 110, EVERY_BIT = ~0U };

// The last thread to reach a barrier leaves it first, by this many instructions. If all left at
// once, each would run ahead to its next lock, and none would see what another stores under it.
enum { BARRIER_HEAD_START = 1024 };

typedef struct {
  Bool asleep;
  Bool unfinished;  // until the thread has its result
  Addr address;
  UInt operation, bits;
  Int clock;
  ULong deadline;  // 0 for none
  Long result;
  Addr interrupted_at;  // the next instruction, if it was woken to take a signal
} Wait;

typedef struct {
  Addr start;
  SizeT length;
} Mapping;

static Wait *waits;
static XArray *sleepers;  // of ThreadId, the longest waiting first
static XArray *shared;    // of Mapping

void futexes_begin(void) {
  if (!waits) {
    waits = VG_(malloc)("faultline.waits", VG_N_THREADS * sizeof *waits);
    sleepers = VG_(newXA)(VG_(malloc), "faultline.sleepers", VG_(free), sizeof(ThreadId));
    shared = VG_(newXA)(VG_(malloc), "faultline.shared", VG_(free), sizeof(Mapping));
  }
  VG_(memset)(waits, 0, VG_N_THREADS * sizeof *waits);
  VG_(dropTailXA)(sleepers, VG_(sizeXA)(sleepers));
}

static Bool is_shared(Addr address) {
  for (Word i = 0; i < VG_(sizeXA)(shared); i++) {
    const Mapping *mapping = VG_(indexXA)(shared, i);
    if (address - mapping->start < mapping->length) return True;
  }
  const NSegment *segment = VG_(am_find_nsegment)(address);
  return segment && segment->kind == SkShmC;
}

void futexes_note_shared(Addr start, SizeT length) {
  if (shared && !(is_shared(start) && is_shared(start + length - 1))) {
    VG_(addToXA)(shared, &(Mapping){start, length});
  }
}

static ThreadId sleeper(Word index) { return *(ThreadId *)VG_(indexXA)(sleepers, index); }

static void wake_sleeper(Word index, Long result) {
  ThreadId tid = sleeper(index);
  VG_(removeIndexXA)(sleepers, index);
  waits[tid].result = result;
  waits[tid].asleep = False;
  turn_admit(tid);
}

static Long wake(Addr address, UInt bits, Int most) {
  Long woken = 0;
  for (Word i = 0; i < VG_(sizeXA)(sleepers) && woken < MAX(most, 1);) {
    const Wait *wait = &waits[sleeper(i)];
    if (wait->address == address && (wait->bits & bits)) {
      if (calls_are_in_barrier()) turn_postpone(sleeper(i), BARRIER_HEAD_START);
      wake_sleeper(i, 0);
      woken++;
    } else {
      i++;
    }
  }
  return woken;
}

void futexes_thread_exits(void) {
  for (Word i = VG_(sizeXA)(sleepers); i-- > 0;) {
    if (!(waits[sleeper(i)].operation & VKI_FUTEX_PRIVATE_FLAG)) wake_sleeper(i, 0);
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
                   (absolute ? 0 : clock_nanoseconds(wait->clock));
  return True;
}

static void set_result(ThreadId tid, Long result) {
  VG_(set_shadow_regs_area)(tid, 0, GUEST(guest_RAX), sizeof result, (const UChar *)&result);
}

static void finish(ThreadId tid, const Wait *call) {
  set_result(tid, call->result);
  emit3(EVENT_FUTEX, call->address, call->operation, call->result);
}

static Bool intercept_yield(void) {
  if (!turn_rivals()) return False;
  emit4(EVENT_SYSCALL, __NR_sched_yield, 0, 0, 0);
  set_result(current->tid, 0);
  pace_pause();
  return True;
}

ULong futex_intercept(VexGuestAMD64State *guest) {
  if (threads_live() == 1) return 0;
  if (guest->guest_RAX == __NR_sched_yield) return intercept_yield();
  Wait call = {.address = guest->guest_RDI, .operation = guest->guest_RSI};
  if (guest->guest_RAX != __NR_futex || !is_readable(call.address, sizeof(Int))) return 0;
  if (!(call.operation & VKI_FUTEX_PRIVATE_FLAG) && is_shared(call.address)) return 0;
  UInt command = call.operation & ~(VKI_FUTEX_PRIVATE_FLAG | VKI_FUTEX_CLOCK_REALTIME);
  Bool with_bits = command == VKI_FUTEX_WAIT_BITSET || command == VKI_FUTEX_WAKE_BITSET;
  Bool waiting = command == VKI_FUTEX_WAIT || command == VKI_FUTEX_WAIT_BITSET;
  call.bits = with_bits ? (UInt)guest->guest_R9 : EVERY_BIT;
  if (!waiting && !with_bits && command != VKI_FUTEX_WAKE) {
    // Requeueing and the like: a waiter must always expect to be woken for nothing.
    wake(call.address, EVERY_BIT, VG_N_THREADS);
    if (command == VKI_FUTEX_WAKE_OP) wake(guest->guest_R8, EVERY_BIT, VG_N_THREADS);
    return 0;
  }
  if (!call.bits || (waiting && !set_deadline(&call, guest->guest_R10, with_bits))) return 0;

  ThreadId tid = current->tid;
  emit4(EVENT_SYSCALL, __NR_futex, call.address, call.operation, 0);
  if (waiting && *(const Int *)call.address == (Int)guest->guest_RDX) {
    call.asleep = call.unfinished = True;
    waits[tid] = call;
    VG_(addToXA)(sleepers, &tid);
    ring_publish();
    pace_suspend();
  } else {
    call.result = waiting ? -VKI_EAGAIN : wake(call.address, call.bits, guest->guest_RDX);
    finish(tid, &call);
  }
  return 1;
}

ULong futex_time_left(ThreadId tid) {
  const Wait *wait = &waits[tid];
  ULong deadline = wait->deadline;
  if (!wait->asleep || !deadline) return ~0ULL;
  return deadline - MIN(deadline, clock_nanoseconds(wait->clock));
}

void futex_end_wait_early(ThreadId tid, Bool signalled) {
  Bool late = futex_time_left(tid) == 0;
  if (!waits[tid].asleep || (!late && !signalled)) return;
  Word index = 0;
  while (sleeper(index) != tid) index++;
  if (!late) waits[tid].interrupted_at = VG_(get_IP)(tid);
  wake_sleeper(index, late ? -TIMED_OUT : 0);
}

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
