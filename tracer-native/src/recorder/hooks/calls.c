// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/calls.h"

#include "hooks/allocator_work.h"
#include "hooks/string_ranges.h"
#include "hooks/tasking.h"
#include "ring/threads.h"
#include "window/window.h"
#include "hooks/lock_state.h"

enum { OWNER_DIED = 130, BARRIER_SERIAL_THREAD = -1, REGISTER_ARGUMENTS = 6 };
enum { COOKIE_FUNCTION_COUNT = 4, ATTRIBUTE_FLAGS_AT = 8, DETACHED = 1 };

// With a NULL hook, it marks the switch to an alternate stack.
struct OpenCall {
  const Hook *hook;
  Bool resolver;
  Addr pc, sp, return_address;
  ULong registers[HOOK_ARGUMENTS];
};

static UInt interest_depth;

static OpenCall *innermost(void) {
  return current->call_count ? &current->calls[current->call_count - 1] : NULL;
}

static OpenCall *alternate_stack_mark(void) {
  for (UInt i = 0; i < current->call_count; i++) {
    if (!current->calls[i].hook) return &current->calls[i];
  }
  return NULL;
}

static void calls_watch(void) {
  const OpenCall *call = innermost();
  current->watched_sp = !call ? NO_WATCHED_SP : alternate_stack_mark() ? 0 : call->sp;
  current_watched_sp = current->watched_sp;
}

static void push(OpenCall call) {
  current->spins_in_call = False;
  if (current->call_count == current->call_capacity) {
    current->call_capacity = 2 * current->call_capacity + 8;
    current->calls =
        VG_(realloc)("faultline.calls", current->calls, current->call_capacity * sizeof call);
  }
  current->calls[current->call_count++] = call;
}

static void change_interest(Int change) {
  if (change < 0 && interest_depth == 0) return;
  interest_depth += change;
  if (interest_depth == (change > 0 ? 1 : 0)) window_cross_region(change > 0);
}

Bool calls_are_in_barrier(void) {
  const OpenCall *call = innermost();
  return call && call->hook && !call->resolver && call->hook->result == BARRIER_STATUS;
}

const Hook *calls_innermost(ThreadId tid, Addr *object) {
  const Thread *thread = thread_of(tid);
  const OpenCall *call = thread->call_count ? &thread->calls[thread->call_count - 1] : NULL;
  if (!call || call->resolver) return NULL;
  *object = call->registers[0];
  return call->hook;
}

Addr calls_joined(ThreadId tid) {
  Addr thread;
  const Hook *hook = calls_innermost(tid, &thread);
  return hook && hook->arguments[0] == THREAD_OF_FIRST ? thread : 0;
}

Bool calls_are_in_region(void) { return !hooks_limit_interest() || interest_depth > 0; }

static ULong normal_result(const OpenCall *call, ULong rax) {
  Int status = (Int)rax;
  switch (call->hook->result) {
    case STATUS:
      return status != 0;
    case MUTEX_STATUS:
      return status != 0 && status != OWNER_DIED;
    case BARRIER_STATUS:
      return status != 0 && status != BARRIER_SERIAL_THREAD;
    case TRUE_ON_SUCCESS:
      return status == 0;
    case BOOLEAN:
      return (UChar)rax != 0;
    case INTEGER:
      return (UInt)rax;
    case POINTER:
      return rax;
    case STORED_IF_NOT_NEGATIVE:
      status = status < 0;
      __attribute__((fallthrough));
    case STORED_IF_ZERO:
      return status == 0 && is_readable(call->registers[0], sizeof(Addr))
                 ? *(Addr *)call->registers[0]
                 : 0;
    default:
      return 0;
  }
}

static void pop(Bool returned, ULong rax) {
  const OpenCall *call = &current->calls[--current->call_count];
  const Hook *hook = call->hook;
  if (!hook) return;
  if (call->resolver) {
    if (returned) module_hook_resolved(rax, hook);
  } else if (hook_bounds_interest(hook)) {
    change_interest(-1);
  } else if (hook->role == ROLE_TASKING) {
    emit2(EVENT_TASKING, TASKING_RETURN, returned ? normal_result(call, rax) : 0);
  } else if (hook->allocation == CREATES_KEY) {
    if (returned && (Int)rax == 0)
      allocator_work_key_created(call->registers[0], call->registers[1]);
  } else if (!returned) {
    emit1(EVENT_ABANDON, hook->code);
  } else {
    if (hook->string.shape) string_ranges_emit(&hook->string, call->registers, rax);
    emit2(EVENT_RETURN, hook->code, normal_result(call, rax));
  }
}

static void unwind(Addr sp, Addr target, ULong rax) {
  const OpenCall *mark = alternate_stack_mark();
  if (mark && sp - VG_(thread_get_altstack_min)(current->tid) >
                  VG_(thread_get_altstack_size)(current->tid)) {
    while (current->calls + current->call_count > mark) pop(False, 0);
  }
  // A tail call shares its caller's sp and return address, and both return at once.
  for (const OpenCall *call; (call = innermost()) && call->hook && call->sp < sp;) {
    pop(sp == call->sp + sizeof(Addr) && target == call->return_address, rax);
  }
}

void calls_leave(Addr sp, Addr target, ULong result) {
  unwind(sp, target, result);
  calls_watch();
}

void calls_abandon_all(void) {
  while (current->call_count) pop(False, 0);
}

void calls_enter_alternate_stack(void) {
  if (current->call_count && !alternate_stack_mark()) push((OpenCall){.hook = NULL});
  calls_watch();
}

static ULong product(ULong a, ULong b) {
  ULong result;
  return __builtin_mul_overflow(a, b, &result) ? ~0ULL : result;
}

static ULong normal_argument(const Hook *hook, UInt index, const ULong *registers) {
  ArgumentSource source = hook->arguments[index];
  if (source >= FIRST && source <= SIXTH) return registers[source - FIRST];
  switch (source) {
    case FIRST_TIMES_SECOND:
      return product(registers[0], registers[1]);
    case SECOND_TIMES_THIRD:
      return product(registers[1], registers[2]);
    case THIRD_TIMES_FOURTH:
      return product(registers[2], registers[3]);
    case SECOND_IS_NULL:
      return registers[1] == 0;
    case SIZE_OF_SECOND_STRING:
      return string_size(registers[1], ~0UL);
    case SIZE_OF_SECOND_STRING_CUT_TO_THIRD:
      return string_size(registers[1], registers[2]);
    case CONSTANT_OF_HOOK:
      return hook->constant;
    case THREAD_OF_FIRST:
      return thread_number_of(registers[0]);
    case DEFAULT_BUFFER_SIZE:
      return 8192;  // BUFSIZ
    case ONE:
      return 1;
    case TRAITS_OF_FIRST:
      return lock_traits(hook->constant, registers[0]);
    case TRAITS_OF_SECOND:
      return lock_traits(hook->constant, registers[1]);
    case SECOND_MAKES_JOINABLE: {
      Addr flags = registers[1] + ATTRIBUTE_FLAGS_AT;
      return !is_readable(flags, sizeof(Int)) || !(*(const Int *)flags & DETACHED);
    }
    default:
      return 0;
  }
}

// A loop may jump back to the function's first instruction, as a spinlock's does.
static Bool is_open(Addr pc, Addr sp) {
  for (UInt i = current->call_count; i-- > 0 && current->calls[i].sp == sp;) {
    if (current->calls[i].pc == pc) return True;
  }
  return False;
}

static Bool is_in_allocator(void) {
  for (UInt i = 0; i < current->call_count; i++) {
    const Hook *hook = current->calls[i].hook;
    if (hook && (hook->allocation == ALLOCATOR_ENTRY || hook->allocation == ALLOCATOR_LATER_WORK)) {
      return True;
    }
  }
  return False;
}

// They come in a structure on the stack: read, write, seek and close.
static void hook_cookie_functions(Addr sp) {
  const Addr *functions = (const Addr *)sp + 1;
  for (UInt i = 0; i < COOKIE_FUNCTION_COUNT && is_readable((Addr)&functions[i], sizeof(Addr));
       i++) {
    if (functions[i] && !module_entry_at(functions[i])) {
      module_hook_resolved(functions[i], hooks_cookie_callback());
    }
  }
}

static void enter_call(OpenCall call, const ULong *registers) {
  const Hook *hook = call.hook;
  if (hook->role == ROLE_CALL_AMONG_THREADS && threads_born() == 1) return;
  if (hook->convention == COOKIE_FUNCTIONS) hook_cookie_functions(call.sp);
  if (hook->convention == NAMES_THREAD)
    emit_thread_name(thread_number_of(registers[0]), registers[1]);
  if (hook->allocation >= SETS_KEY && is_in_allocator()) {
    allocator_work_arranged(hook, registers[0], registers[2]);
  }
  if (hook->role != ROLE_UNRECORDED) {
    emit4(EVENT_CALL, hook->code, normal_argument(hook, 0, registers),
          normal_argument(hook, 1, registers), normal_argument(hook, 2, registers));
  }
  if (hook->role != ROLE_UNRECORDED || hook->allocation == CREATES_KEY) push(call);
}

static void annotate(const Hook *hook, void *arguments) {
  if (hook->role != ROLE_ANNOTATION) return;
  emit3(EVENT_ANNOTATION, hook->code, normal_argument(hook, 0, arguments),
        normal_argument(hook, 1, arguments));
}

void calls_annotate(const HChar *name, const ULong *arguments) {
  hooks_match(name, annotate, (void *)arguments);
}

void calls_enter(const HookedEntry *entry, const VexGuestAMD64State *guest) {
  Addr sp = guest->guest_RSP;
  unwind(sp, 0, 0);
  if (is_open(entry->pc, sp)) return;
  const ULong registers[REGISTER_ARGUMENTS] = {guest->guest_RDI, guest->guest_RSI, guest->guest_RDX,
                                               guest->guest_RCX, guest->guest_R8,  guest->guest_R9};
  OpenCall call = {.pc = entry->pc,
                   .sp = sp,
                   .return_address = *(Addr *)sp,
                   .registers = {registers[0], registers[1], registers[2]}};
  if ((call.hook = entry->interest)) {
    change_interest(call.hook->role == ROLE_INTEREST_END ? -1 : 1);
    if (call.hook->role == ROLE_INTEREST_WITHIN) push(call);
  }
  if ((call.hook = entry->call) && call.hook->role == ROLE_TASKING) {
    if (tasking_enter(call.hook, call.pc, guest)) push(call);
  } else if (call.hook && call.hook->role == ROLE_ANNOTATION) {
    calls_annotate(call.hook->name, registers);
  } else if (call.hook) {
    enter_call(call, registers);
  }
  if ((call.hook = entry->resolves)) {
    call.resolver = True;
    push(call);
  }
  calls_watch();
}

void calls_call_back(Addr target, const VexGuestAMD64State *guest) {
  const Hook *hook = tasking_call_back(target, guest);
  if (!hook) return;
  Addr sp = guest->guest_RSP;
  push((OpenCall){.hook = hook, .sp = sp, .return_address = *(Addr *)sp});
  calls_watch();
}
