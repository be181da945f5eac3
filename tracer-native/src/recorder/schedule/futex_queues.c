// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/futex_queues.h"

#include "hooks/calls.h"
#include "process/shared_memory.h"
#include "schedule/futexes.h"
#include "schedule/turns.h"

// The last thread to reach a barrier leaves it first, by this many instructions. If all left at
// once, each would run ahead to its next lock, and none would see what another stores under it.
enum { BARRIER_HEAD_START = 1024 };

Wait *futex_waits;
static XArray *sleepers;  // of ThreadId, the longest waiting first
static UInt kernel_waiters;

void futexes_begin(void) {
  if (!futex_waits) {
    futex_waits = VG_(malloc)("faultline.waits", VG_N_THREADS * sizeof *futex_waits);
    sleepers = VG_(newXA)(VG_(malloc), "faultline.sleepers", VG_(free), sizeof(ThreadId));
  }
  VG_(memset)(futex_waits, 0, VG_N_THREADS * sizeof *futex_waits);
  VG_(dropTailXA)(sleepers, VG_(sizeXA)(sleepers));
  kernel_waiters = 0;
}

void futex_note_kernel_wait(ThreadId tid, Bool waiting) {
  kernel_waiters += waiting - futex_waits[tid].in_kernel;
  futex_waits[tid].in_kernel = waiting;
}

void futexes_after_call(ThreadId tid) {
  if (futex_waits) futex_note_kernel_wait(tid, False);
}

Bool futex_is_public(Addr address, UInt operation) {
  return !(operation & VKI_FUTEX_PRIVATE_FLAG) && memory_is_shared(address);
}

static Bool kernel_may_have_waiters(Addr address, UInt operation) {
  return kernel_waiters || futex_is_public(address, operation);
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
  futex_waits[tid].result = result;
  futex_waits[tid].asleep = False;
  turn_admit(tid);
}

// The kernel keeps a word's private waiters apart from its others.
static Bool waits_on(Word index, Addr address, UInt operation) {
  const Wait *wait = &futex_waits[sleeper(index)];
  return wait->queue == address && !((wait->operation ^ operation) & VKI_FUTEX_PRIVATE_FLAG);
}

static Long wake_sleepers(Addr address, UInt operation, UInt bits, Long most) {
  Long woken = 0;
  for (Word i = 0; i < VG_(sizeXA)(sleepers) && woken < most;) {
    if (waits_on(i, address, operation) && (futex_waits[sleeper(i)].bits & bits)) {
      if (calls_are_in_barrier()) turn_postpone(sleeper(i), BARRIER_HEAD_START);
      wake_sleeper(i, 0);
      woken++;
    } else {
      i++;
    }
  }
  return woken;
}

Long futex_wake(Addr address, UInt operation, UInt bits, Int asked) {
  Long most = MAX(asked, 1);
  Long woken = wake_sleepers(address, operation, bits, most);
  if (woken == most || !kernel_may_have_waiters(address, operation)) return woken;
  UInt waking = VKI_FUTEX_WAKE_BITSET | (operation & VKI_FUTEX_PRIVATE_FLAG);
  return woken + ask_kernel(address, waking, most - woken, 0, 0, bits);
}

static Long move_sleepers(Addr from, Addr to, UInt operation, Long most) {
  // They cannot be put in the kernel, and a waiter must always expect to be woken for nothing.
  if (futex_is_public(to, operation)) return wake_sleepers(from, operation, EVERY_BIT, most);
  Long moved = 0;
  for (Word i = 0; i < VG_(sizeXA)(sleepers) - moved && moved < most;) {
    ThreadId tid = sleeper(i);
    if (waits_on(i, from, operation)) {
      futex_waits[tid].queue = to;
      VG_(removeIndexXA)(sleepers, i);
      VG_(addToXA)(sleepers, &tid);
      moved++;
    } else {
      i++;
    }
  }
  return moved;
}

Long futex_requeue(Addr from, UInt operation, Int to_wake, Int to_move, Addr to) {
  Long woken = wake_sleepers(from, operation, EVERY_BIT, to_wake);
  Long moved = move_sleepers(from, to, operation, to_move);
  if (!kernel_waiters) return woken + moved;
  UInt moving = VKI_FUTEX_REQUEUE | (operation & VKI_FUTEX_PRIVATE_FLAG);
  return woken + moved + ask_kernel(from, moving, to_wake - woken, to_move - moved, to, 0);
}

void futexes_thread_exits(Addr exit_word) {
  for (Word i = VG_(sizeXA)(sleepers); i-- > 0;) {
    const Wait *wait = &futex_waits[sleeper(i)];
    Bool joins_other = calls_joined(sleeper(i)) && wait->address != exit_word;
    if (!(wait->operation & VKI_FUTEX_PRIVATE_FLAG) && !joins_other) wake_sleeper(i, 0);
  }
}

void futex_enqueue(ThreadId tid, const Wait *call) {
  futex_waits[tid] = *call;
  futex_waits[tid].unfinished = True;
  VG_(addToXA)(sleepers, &tid);
}

void futex_end_wait(ThreadId tid, Long result) {
  Word index = 0;
  while (sleeper(index) != tid) index++;
  wake_sleeper(index, result);
}
