// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/syscalls.h"

#include "hooks/calls.h"
#include "hooks/channels.h"
#include "hooks/elf_file.h"
#include "hooks/lifetimes.h"
#include "ring/ring.h"
#include "ring/session.h"
#include "ring/threads.h"
#include "schedule/futexes.h"
#include "process/exec.h"
#include "process/limits.h"
#include "process/shared_memory.h"
#include "process/stops.h"
#include "schedule/cpu_clocks.h"
#include "schedule/gate.h"
#include "explore/clock.h"

enum { MADVISE_DONT_NEED = 4, MADVISE_FREE = 8, MADVISE_REMOVE = 9 };

typedef struct {
  Addr address;
  SizeT length;
} Range;

// Valgrind reports what a call wrote before it reports the result, which decides what came first.
static XArray *written;

// Whether the latest call to begin touches only the threading library's own words.
static Bool reads_are_private;

// The latest call's event, whose arguments are filled in as Valgrind names them.
static ULong *call_event;

static Bool touches_private_words(UInt number) {
  return number == __NR_futex || number == __NR_clone || number == __NR_set_tid_address ||
         number == __NR_set_robust_list;
}

static Bool is_exec(UInt number) { return number == __NR_execve || number == __NR_execveat; }

// Valgrind refuses to run set-id and foreign programs. They run without it.
static void decide_whether_to_follow(Addr path_address) {
  const HChar *path = (const HChar *)path_address;
  SizeT extent = string_size(path_address, ~0UL);
  struct vg_stat status;
  Bool refused = extent > 1 && !sr_isError(VG_(stat)(path, &status)) && VKI_S_ISREG(status.mode) &&
                 ((status.mode & (VKI_S_ISUID | VKI_S_ISGID)) || elf_is_foreign(path));
  if (refused) ring_text(RECORD_UNTRACED, 0, 0, path, extent - 1);
  VG_(clo_trace_children) = !refused && session_open();
}

static void before_call(ThreadId tid, UInt number, UWord *arguments, UInt count UNUSED) {
  gate_before_call(tid, number, arguments);
  thread_switch(tid);
  emit_pending_send();
  reads_are_private = touches_private_words(number) || is_exec(number);
  if (number == __NR_exit) current->exiting = True;
  if (is_exec(number)) {
    decide_whether_to_follow(arguments[number == __NR_execveat]);
    ring_set_state(RING_EXECUTING);
  }
  ring_publish();
  call_event = ring_record(EVENT_SYSCALL, 4);
  call_event[0] = number;
  call_event[1] = call_event[2] = call_event[3] = 0;
  current->pending_send = channel_sent(number, arguments);
  limits_before_call(number, arguments);
  exec_before_call(number, arguments);
  if (number == __NR_rt_sigaction) stops_return_to_valgrind();
}

// A register that the call does not use holds some value of the program's, and so does a futex's
// third argument. A trace keeps neither.
static void on_argument(CorePart part, ThreadId tid, const HChar *what UNUSED, PtrdiffT offset,
                        SizeT size) {
  static const PtrdiffT registers[] = {GUEST(guest_RDI), GUEST(guest_RSI), GUEST(guest_RDX)};
  if (part != Vg_CoreSysCall || !call_event || !ring_is_latest(call_event + 4)) return;
  for (UInt i = 0; i < (call_event[0] == __NR_futex ? 2 : 3); i++) {
    ULong value = guest_register(tid, registers[i]);
    if (offset == registers[i]) call_event[1 + i] = size < sizeof value ? (UInt)value : value;
  }
}

static void on_read(CorePart part, ThreadId tid, const HChar *what UNUSED, Addr address,
                    SizeT length) {
  if (part == Vg_CoreSysCall && !reads_are_private && length && is_readable(address, length)) {
    // Some reads are reported once a blocking call is back, when another thread ran last.
    thread_switch(tid);
    emit2(EVENT_READ_RANGE, address, length);
  }
}

static void on_string_read(CorePart part, ThreadId tid, const HChar *what, Addr address) {
  on_read(part, tid, what, address, string_size(address, ~0UL));
}

static void on_write(CorePart part, ThreadId tid UNUSED, Addr address, SizeT length) {
  if (part == Vg_CoreSysCall && length) VG_(addToXA)(written, &(Range){address, length});
}

// Valgrind turns vfork into fork.
static void after_clone(const UWord *arguments, Int kernel_id) {
  UWord flags = arguments[0];
  if ((flags & VKI_CLONE_VM) && !(flags & VKI_CLONE_VFORK)) {
    lifetimes_cloned(arguments, kernel_id);
  } else {
    ring_count_child();
  }
}

static void after_success(UInt number, const UWord *arguments, Long result) {
  if (number == __NR_clone && result > 0) after_clone(arguments, result);
  if ((number == __NR_fork || number == __NR_vfork) && result > 0) ring_count_child();
  if (number == __NR_set_tid_address) gate_set_exit_word(current->tid, arguments[0]);
  if (number == __NR_prctl && arguments[0] == VKI_PR_SET_NAME) {
    emit_thread_name(current->number, arguments[1]);
  }
  shared_memory_after_call(number, arguments, result);
  cpu_clocks_after_call(current->tid, number, arguments);
  clock_after_call(current->tid, number, arguments);
  if (number == __NR_arch_prctl && arguments[0] == VKI_ARCH_SET_FS) {
    thread_set_pointer(current, arguments[1]);
  }
  if (number == __NR_madvise && (arguments[2] == MADVISE_DONT_NEED ||
                                 arguments[2] == MADVISE_FREE || arguments[2] == MADVISE_REMOVE)) {
    emit2(EVENT_MAP, arguments[0], VG_PGROUNDUP(arguments[1]));
  }
}

static void after_call(ThreadId tid, UInt number, UWord *arguments, UInt count UNUSED,
                       SysRes outcome) {
  Long result = kernel_result(outcome);
  limits_after_call(number, arguments, result);
  if (number == __NR_rt_sigaction) stops_leave_to_kernel();
  thread_switch(tid);
  emit_pending_send();
  gate_after_call(tid, number, arguments);
  futexes_after_call(tid);
  channels_after_call(number, arguments, result);
  for (Word i = 0; i < VG_(sizeXA)(written) && !touches_private_words(number); i++) {
    const Range *range = VG_(indexXA)(written, i);
    emit2(EVENT_WRITE_RANGE, range->address, range->length);
  }
  VG_(dropTailXA)(written, VG_(sizeXA)(written));
  if (number == __NR_futex) emit3(EVENT_FUTEX, arguments[0], (UInt)arguments[1], result);
  if (is_exec(number)) ring_set_state(RING_RUNNING);
  if (result >= 0) after_success(number, arguments, result);
}

static void emit_mapping(RecordKind kind, Addr address, SizeT length) {
  modules_unmapped(address, length);
  if (current && length) emit2(kind, address, length);
}

static void on_map(Addr address, SizeT length, Bool read UNUSED, Bool write UNUSED,
                   Bool execute UNUSED, ULong debug_info UNUSED) {
  emit_mapping(EVENT_MAP, address, length);
}

static void on_break(Addr address, SizeT length, ThreadId tid UNUSED) {
  emit_mapping(EVENT_MAP, address, length);
}

static void on_remap(Addr from UNUSED, Addr to, SizeT length) {
  emit_mapping(EVENT_MAP, to, length);
}

static void on_unmap(Addr address, SizeT length) { emit_mapping(EVENT_UNMAP, address, length); }

static void on_signal(ThreadId tid, Int signal, Bool alternate_stack) {
  thread_switch(tid);
  emit_pending_send();
  stops_leave_to_kernel();
  emit1(EVENT_SIGNAL, signal);
  emit1(EVENT_RECEIVE, channel_of_signals());
  futex_before_signal(tid, signal);
  if (alternate_stack) calls_enter_alternate_stack();
}

static void on_signal_return(ThreadId tid, Int signal UNUSED) {
  thread_switch(tid);
  calls_leave(VG_(get_SP)(tid), 0, 0);
  emit0(EVENT_SIGNAL_RETURN);
}

void syscalls_init(void) {
  written = VG_(newXA)(VG_(malloc), "faultline.written", VG_(free), sizeof(Range));
  VG_(needs_syscall_wrapper)(before_call, after_call);
  VG_(track_pre_reg_read)(on_argument);
  VG_(track_pre_mem_read)(on_read);
  VG_(track_pre_mem_read_asciiz)(on_string_read);
  VG_(track_post_mem_write)(on_write);
  VG_(track_new_mem_mmap)(on_map);
  VG_(track_new_mem_brk)(on_break);
  VG_(track_copy_mem_remap)(on_remap);
  VG_(track_die_mem_munmap)(on_unmap);
  VG_(track_die_mem_brk)(on_unmap);
  VG_(track_pre_deliver_signal)(on_signal);
  VG_(track_post_deliver_signal)(on_signal_return);
}
