// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/carriers.h"

enum { REST_STACK_BYTES = 64 << 10 };

typedef struct {
  Int kernel_id;
  Addr stack_low, stack_high;
  Addr parked_sp;   // 0 unless it is parked
  Addr rest_stack;  // its kernel thread waits on this, while its own stack may be in use elsewhere
} Context;

static Context *contexts;
static ThreadId contexts_end;
static ThreadId carried, carrying;
static void (*rest_function)(ThreadId tid);

// Both save the caller's registers on its stack, and that stack's pointer at `from`.
void continue_stack(Addr *from, Addr to);
void start_stack(Addr *from, Addr top, void (*function)(void));

#define SAVE "push %rbp; push %rbx; push %r12; push %r13; push %r14; push %r15; mov %rsp, (%rdi)\n"
__asm__(
    ".pushsection .text\n"
    "continue_stack: " SAVE
    "mov %rsi, %rsp; pop %r15; pop %r14; pop %r13; pop %r12; pop %rbx; pop %rbp; ret\n"
    "start_stack: " SAVE
    "mov %rsi, %rsp; xor %ebp, %ebp; call *%rdx; ud2\n"
    ".popsection");

Int __real_vgPlain_gettid(void);

void carrier_add(ThreadId tid, Int kernel_id) {
  contexts[tid] = (Context){.kernel_id = kernel_id, .rest_stack = contexts[tid].rest_stack};
  contexts_end = MAX(contexts_end, tid + 1);
}

void carriers_begin(ThreadId tid) {
  if (!contexts) contexts = VG_(calloc)("faultline.contexts", VG_N_THREADS, sizeof *contexts);
  for (ThreadId other = 1; other < contexts_end; other++) carrier_remove(other);
  carrier_add(tid, __real_vgPlain_gettid());
  carried = 0;
}

void carrier_remove(ThreadId tid) { contexts[tid].kernel_id = contexts[tid].parked_sp = 0; }

Int carrier_kernel_id(ThreadId tid) { return contexts[tid].kernel_id; }

ThreadId carriers_end(void) { return contexts_end; }

ThreadId carrier_owner(Int kernel_id) {
  for (ThreadId tid = 1; tid < contexts_end; tid++) {
    if (contexts[tid].kernel_id == kernel_id) return tid;
  }
  return 0;
}

void carrier_untie(ThreadId tid) {
  if (carried) return;
  Context *context = &contexts[tid];
  if (!context->stack_high) {
    // Guard pages make each of Valgrind's stacks a segment of its own.
    const NSegment *stack = VG_(am_find_nsegment)((Addr)__builtin_frame_address(0));
    context->stack_low = stack->start;
    context->stack_high = stack->end;
  }
  carried = carrying = tid;
}

void carrier_tie(void) {
  tl_assert(!carried || carried == carrying);
  carried = 0;
}

ThreadId carried_thread(void) {
  ThreadId tid = __atomic_load_n(&carried, __ATOMIC_RELAXED);
  Addr sp = (Addr)__builtin_frame_address(0);
  return tid && sp >= contexts[tid].stack_low && sp <= contexts[tid].stack_high ? tid : 0;
}

ThreadId carrier(void) { return carrying; }

Bool carrier_is_parked(ThreadId tid) { return contexts[tid].parked_sp != 0; }

static void unpark(ThreadId tid, Addr *from) {
  Addr sp = contexts[tid].parked_sp;
  contexts[tid].parked_sp = 0;
  carried = tid;
  continue_stack(from, sp);
}

void carrier_switch(ThreadId next) { unpark(next, &contexts[carried].parked_sp); }

static void rest(void) {
  ThreadId own = carrying;
  rest_function(own);
  carrying = own;
  Addr abandoned;
  unpark(own, &abandoned);
}

void carrier_rest(void (*wait_for_turn)(ThreadId tid)) {
  Context *own = &contexts[carrying];
  if (!own->rest_stack) own->rest_stack = (Addr)VG_(malloc)("faultline.rest", REST_STACK_BYTES);
  Addr *from = &contexts[carried].parked_sp;
  carried = 0;
  rest_function = wait_for_turn;
  start_stack(from, VG_ROUNDDN(own->rest_stack + REST_STACK_BYTES, 16), rest);
}

// Valgrind tells its threads apart by these two, in its signal handlers and in its checks.
Int __wrap_vgPlain_gettid(void) {
  ThreadId tid = carried_thread();
  return tid ? contexts[tid].kernel_id : __real_vgPlain_gettid();
}

Int __real_vgModuleLocal_get_sched_lock_owner(void *lock);

Int __wrap_vgModuleLocal_get_sched_lock_owner(void *lock) {
  ThreadId tid = carried_thread();
  return tid ? contexts[tid].kernel_id : __real_vgModuleLocal_get_sched_lock_owner(lock);
}
