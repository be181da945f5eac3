// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/lifetimes.h"

#include "hooks/calls.h"
#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/gate.h"
#include "schedule/bursts.h"

enum { DESCRIPTOR_BYTES = 2304, MAX_BYTES_ABOVE_POINTER = 16384 };

static ThreadId newest_child;

static Bool is_client_memory(Addr address) {
  return VG_(am_is_valid_for_client)(address, 1, VKI_PROT_NONE);
}

// Valgrind takes the stack to be the whole mapping, but a program may carve it out of its heap.
// The thread's descriptor holds the block's address and size side by side, at an offset that
// varies with the C library. The block includes the static TLS and the descriptor.
static void find_stack_block(Thread *thread, Addr sp) {
  for (Addr at = thread->pointer; at < thread->pointer + DESCRIPTOR_BYTES; at += sizeof(Addr)) {
    if (!is_readable(at, 2 * sizeof(Addr))) return;
    Addr low = ((Addr *)at)[0], high = low + ((Addr *)at)[1];
    if (low < sp && sp <= thread->pointer && at < high &&
        high - thread->pointer <= MAX_BYTES_ABOVE_POINTER && is_client_memory(low)) {
      thread->stack_low = MAX(low, thread->stack_low);
      thread->stack_high = high;
      return;
    }
  }
}

void lifetimes_cloned(const UWord *arguments, Int kernel_id) {
  UWord flags = arguments[0];
  Thread *child = thread_born(newest_child, flags & VKI_CLONE_SETTLS ? arguments[4] : 0);
  if (child->pointer) find_stack_block(child, arguments[1]);
  emit4(EVENT_CREATE, child->number, child->stack_low, child->stack_high, child->pointer);
  gate_thread_created(child->tid, kernel_id);
  if (flags & VKI_CLONE_CHILD_CLEARTID) gate_set_exit_word(child->tid, arguments[3]);
}

static void on_create(ThreadId parent UNUSED, ThreadId child) { newest_child = child; }

// Valgrind also reports threads that the end of the process cuts off, and clones that failed.
static void on_exit(ThreadId tid) {
  if (!thread_of(tid)->exiting) return;
  thread_switch(tid);
  calls_abandon_all();
  emit0(EVENT_EXIT);
  ring_publish();
  gate_thread_exits();
  thread_ended();
}

static void on_run(ThreadId tid, ULong blocks UNUSED) {
  thread_switch(tid);
  burst_resume();
  gate_thread_runs(tid);
}

void lifetimes_init(void) {
  VG_(track_pre_thread_ll_create)(on_create);
  VG_(track_pre_thread_ll_exit)(on_exit);
  VG_(track_start_client_code)(on_run);
}
