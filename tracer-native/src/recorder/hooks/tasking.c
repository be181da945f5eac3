// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/tasking.h"

#include "ring/threads.h"

// libgomp's flags of a task, its kind of dependence in a depend object, and its flag of a target.
enum { GNU_FINAL = 2, GNU_DEPEND = 8, GNU_IF = 1 << 10, GNU_NOGROUP = 1 << 11 };
enum { GNU_DEPEND_IN = 1, GNU_DEPEND_SET = 5, GNU_NOWAIT = 1 };

// libomp's flags of a task and of a dependence, and its schedules.
enum {
  KMP_FINAL = 2,
  KMP_DESTRUCTORS = 8,
  KMP_DEPEND_IN = 1,
  KMP_DEPEND_SET = 8,
  KMP_ALL_MEMORY = 0x80
};
enum { KMP_DYNAMIC = 35, KMP_GUIDED = 36, KMP_ORDERED = 32, KMP_SCHEDULE_MASK = 0xff };

// The flag of a source location of libomp's that marks sections.
enum { KMP_SECTIONS = 0x400 };

// Places in the virtual table of a task of oneTBB.
enum { TBB_EXECUTE = 2, TBB_CANCEL = 3 };

typedef struct {
  Addr shared, routine, part, destructor;
} KmpTask;

typedef struct {
  Addr address, length;
  UChar flags;
} KmpDependence;

// A function that the program has given to a runtime.
typedef struct Body {
  struct Body *next;
  UWord function;
  UInt operation;
  Bool of_libomp;
} Body;

static VgHashTable *bodies;

// Counts from 0, at a function's first instruction.
static ULong argument(const VexGuestAMD64State *guest, UInt index) {
  const ULong registers[] = {guest->guest_RDI, guest->guest_RSI, guest->guest_RDX,
                             guest->guest_RCX, guest->guest_R8,  guest->guest_R9};
  UInt count = sizeof registers / sizeof *registers;
  if (index < count) return registers[index];
  Addr slot = guest->guest_RSP + (index - count + 1) * sizeof(Addr);
  return is_readable(slot, sizeof(Addr)) ? *(ULong *)slot : 0;
}

static ULong word_at(Addr array, ULong index) {
  Addr at = array + index * sizeof(Addr);
  return is_readable(at, sizeof(Addr)) ? *(ULong *)at : 0;
}

static void emit(UInt operation, ULong a, ULong b, ULong c) {
  emit4(EVENT_TASKING, operation, a, b, c);
}

static void emit_unmodelled(void) {
  emit(TASKING_UNMODELLED, 0, 0, 0);
  emit(TASKING_RETURN, 0, 0, 0);
}

static void expect(Addr function, UInt operation, Bool of_libomp) {
  if (!function) return;
  if (!bodies) bodies = VG_(HT_construct)("faultline.bodies");
  Body *body = VG_(HT_lookup)(bodies, function);
  if (!body) {
    body = VG_(malloc)("faultline.body", sizeof *body);
    body->function = function;
    VG_(HT_add_node)(bodies, body);
  }
  body->operation = operation;
  body->of_libomp = of_libomp;
}

static UInt kind_of(ULong given, ULong in, ULong set) {
  return given == in ? DEPEND_IN : given == set ? DEPEND_SET : DEPEND_OUT;
}

// The list is {all, out, addresses...}, or {0, all, out, mutexinoutset, in, addresses...} with
// pointers to depend objects at its end.
static void emit_gnu_dependences(Addr list) {
  Bool extended = word_at(list, 0) == 0;
  ULong all = word_at(list, extended);
  if (all == 0) return;
  ULong writing = extended ? word_at(list, 2) + word_at(list, 3) : word_at(list, 1);
  ULong direct = extended ? writing + word_at(list, 4) : all;
  Addr addresses = list + (extended ? 5 : 2) * sizeof(Addr);
  if (all > (UInt)-1 || !is_readable(addresses, all * sizeof(Addr))) return;
  for (ULong i = 0; i < all; i++) {
    Addr entry = ((Addr *)addresses)[i];
    Addr address = i < direct ? entry : word_at(entry, 0);
    UInt kind = i >= direct   ? kind_of(word_at(entry, 1), GNU_DEPEND_IN, GNU_DEPEND_SET)
                : i < writing ? DEPEND_OUT
                              : DEPEND_IN;
    if (!address && kind == DEPEND_OUT) emit_unmodelled();  // omp_all_memory
    emit(TASKING_DEPEND, address, kind, 0);
  }
}

static void emit_kmp_dependences(Int count, Addr list) {
  if (count <= 0 || !is_readable(list, count * sizeof(KmpDependence))) return;
  for (const KmpDependence *entry = (void *)list; count-- > 0; entry++) {
    if (entry->flags == KMP_ALL_MEMORY) emit_unmodelled();
    emit(TASKING_DEPEND, entry->address, kind_of(entry->flags & 0xf, KMP_DEPEND_IN, KMP_DEPEND_SET),
         0);
  }
}

static void emit_gnu_task(UInt operation, const VexGuestAMD64State *guest, UInt flags,
                          ULong facts) {
  expect(argument(guest, 0), TASKING_TASK_BODY, False);
  expect(argument(guest, 2), TASKING_TASK_COPY, False);
  facts |= flags & GNU_FINAL ? TASK_FINAL : 0;
  emit(operation, argument(guest, 0), argument(guest, 3), facts);
}

// The program fills in the destructor between the allocation of a descriptor and its submission.
static void emit_kmp_task(UInt operation, Addr descriptor, ULong facts) {
  if (current->task_has_destructor && is_readable(descriptor, sizeof(KmpTask))) {
    current->task_has_destructor = False;
    expect(((KmpTask *)descriptor)->destructor, TASKING_TASK_DESTRUCTOR, True);
  }
  emit(operation, descriptor, 0, facts);
}

static Bool is_dynamic(UInt schedule) {
  UInt kind = schedule & KMP_SCHEDULE_MASK;
  if (kind > 2 * KMP_ORDERED) kind -= KMP_ORDERED;
  return kind == KMP_DYNAMIC || kind == KMP_GUIDED;
}

static void enter_libgomp(const Hook *hook, const VexGuestAMD64State *guest) {
  UInt flags;
  switch (hook->convention) {
    case GNU_PARALLEL:
    case GNU_TEAMS:
      expect(argument(guest, 0),
             hook->convention == GNU_TEAMS ? TASKING_TEAM_BODY : TASKING_IMPLICIT_TASK, False);
      emit(hook->code, argument(guest, 0), 0, 0);
      break;
    case GNU_TASK:
      flags = argument(guest, 6);
      emit_gnu_task(hook->code, guest, flags, (UChar)argument(guest, 5) ? 0 : TASK_UNDEFERRED);
      if (flags & GNU_DEPEND) emit_gnu_dependences(argument(guest, 7));
      break;
    case GNU_TASKLOOP:
      flags = argument(guest, 5);
      emit_gnu_task(hook->code, guest, flags,
                    TASK_LOOP | (flags & GNU_IF ? 0 : TASK_UNDEFERRED) |
                        (flags & GNU_NOGROUP ? 0 : TASK_GROUP));
      break;
    default:
      emit(hook->code, 0, 0, 0);
      emit_gnu_dependences(argument(guest, 0));
  }
}

static void enter_libomp(const Hook *hook, const VexGuestAMD64State *guest) {
  ULong third = argument(guest, 2);
  switch (hook->convention) {
    case KMP_PARALLEL:
      expect(third, TASKING_IMPLICIT_TASK, True);
      emit(hook->code, third, 0, 0);
      break;
    case KMP_ALLOCATE:
      expect(argument(guest, 5), TASKING_TASK_BODY, True);
      current->task_has_destructor = (third & KMP_DESTRUCTORS) != 0;
      emit(hook->code, argument(guest, 5),
           VG_ROUNDUP(argument(guest, 3), sizeof(Addr)) + argument(guest, 4),
           third & KMP_FINAL ? TASK_FINAL : 0);
      break;
    case KMP_TASK:
    case KMP_DEPENDENT_TASK:
      emit_kmp_task(hook->code, third, 0);
      if (hook->convention == KMP_TASK) break;
      emit_kmp_dependences(argument(guest, 3), argument(guest, 4));
      emit_kmp_dependences(argument(guest, 5), argument(guest, 6));
      break;
    case KMP_TASKLOOP:
      emit_kmp_task(hook->code, third,
                    TASK_LOOP | ((Int)argument(guest, 3) ? 0 : TASK_UNDEFERRED) |
                        ((Int)argument(guest, 7) ? 0 : TASK_GROUP));
      break;
    case KMP_SCHEDULE:
      emit(hook->code, is_dynamic(third), 0, 0);
      break;
    default:
      emit(hook->code, 0, 0, 0);
      emit_kmp_dependences(third, argument(guest, 3));
      emit_kmp_dependences(argument(guest, 4), argument(guest, 5));
  }
}

static void spawn(UInt operation, Addr task) {
  Addr methods = word_at(task, 0);
  expect(word_at(methods, TBB_EXECUTE), TASKING_SPAWNED_BEGIN, False);
  expect(word_at(methods, TBB_CANCEL), TASKING_SPAWNED_BEGIN, False);
  emit(operation, task, 0, 0);
}

Bool tasking_enter(const Hook *hook, Addr pc, const VexGuestAMD64State *guest) {
  switch (hook->convention) {
    case NO_CONVENTION:
      emit(hook->code, 0, 0, 0);
      return True;
    case GNU_TARGET:
      // It runs on the host like a plain call, unless it is a task.
      if ((argument(guest, 6) & GNU_NOWAIT) || argument(guest, 7)) emit_unmodelled();
      return False;
    case GNU_TARGET_DATA:
      if (!argument(guest, 6)) return False;
      emit(argument(guest, 5) & GNU_NOWAIT ? TASKING_EMPTY_TASK : hook->code, 0, 0, 0);
      emit_gnu_dependences(argument(guest, 6));
      return True;
    case KMP_STATIC_LOOP:
      // A location's flags are its second 32 bits.
      if (!(word_at(argument(guest, 0), 0) >> 32 & KMP_SECTIONS)) return False;
      emit(hook->code, 0, 0, 0);
      return True;
    case UNKNOWN_ENTRY:
      emit(hook->code, pc, 0, 0);
      return True;
    case TBB_SPAWN:
      spawn(hook->code, argument(guest, 0));
      return False;
    case KMP_INVOKE:
      current->team_arguments = argument(guest, 4);
      return False;
    default:
      (hook->convention < KMP_PARALLEL ? enter_libgomp : enter_libomp)(hook, guest);
      return True;
  }
}

const Hook *tasking_call_back(Addr target, const VexGuestAMD64State *guest) {
  static const Hook follow = {.role = ROLE_TASKING};
  const Body *body = bodies ? VG_(HT_lookup)(bodies, target) : NULL;
  if (!body) return NULL;
  if (body->operation == TASKING_SPAWNED_BEGIN) {
    emit(body->operation, argument(guest, 0), 0, 0);
    return NULL;
  }
  ULong data = !body->of_libomp                           ? argument(guest, 0)
               : body->operation == TASKING_IMPLICIT_TASK ? current->team_arguments
                                                          : argument(guest, 1);
  emit(body->operation, target, data, guest->guest_RSP);
  return &follow;
}
