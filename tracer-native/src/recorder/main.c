// SPDX-License-Identifier: GPL-2.0-or-later
// Faultline's Valgrind tool. It streams what a program does into a ring, and decides no policy.
#include "hooks/calls.h"
#include "hooks/lifetimes.h"
#include "hooks/requests.h"
#include "hooks/syscalls.h"
#include "instrument/blocks.h"
#include "instrument/sparse.h"
#include "ring/ring.h"
#include "ring/session.h"
#include "ring/threads.h"
#include "process/limits.h"
#include "process/startup.h"
#include "process/stops.h"
#include "schedule/gate.h"
#include "schedule/turns.h"
#include "window/window.h"
#include "explore/control.h"
#include "explore/server.h"

// The core reads no symbols or debug information. The tool needs none of it, reading is most of
// Valgrind's start-up time, and version 3.19 aborts on clang's DWARF 5.
ULong __wrap_vgPlain_di_notify_mmap(Addr address UNUSED, Bool own UNUSED, Int fd UNUSED) {
  return 0;
}

// The child's ring starts empty, so its code is translated, and its blocks defined, again.
static void after_fork_in_child(ThreadId tid) {
  ring_open(True);
  if (control_traces()) VG_(discard_translations)(VKI_PAGE_SIZE, ~0ULL >> 1, "faultline");
  blocks_after_fork();
  modules_after_fork();
  threads_after_fork(tid);
  window_begin(calls_are_in_region());
  gate_begin(tid);
}

static void before_first_instruction(ThreadId tid) {
  static Bool begun;
  if (begun) return;
  begun = True;
  stops_leave_to_kernel();
  thread_switch(tid);
  window_begin(calls_are_in_region());
  gate_begin(tid);
}

static Bool take_option(const HChar *option) {
  return VG_STR_CLO(option, "--session", session_folder) ||
         VG_STR_CLO(option, "--control", control_path) ||
         VG_INT_CLO(option, "--consumer", session_consumer) ||
         VG_INT_CLO(option, "--skip", window_skip) || VG_INT_CLO(option, "--limit", window_limit) ||
         VG_XACT_CLO(option, "--order=coarse", turns_order, ORDER_COARSE) ||
         VG_XACT_CLO(option, "--order=parallel", turns_order, ORDER_PARALLEL) ||
         VG_XACT_CLO(option, "--order=deterministic", turns_order, ORDER_DETERMINISTIC);
}

static void print_usage(void) {
  VG_(printf)("    This tool is started by 'faultline record', and is of no use alone.\n");
}

static void after_options(void) {
  if (!session_folder || session_consumer <= 0) {
    print_usage();
    VG_(exit)(1);
  }
  startup_restore();
  limits_init();
  control_open();
  server_begin();
  hooks_load();
  ring_open(False);
  threads_init();
  lifetimes_init();
  modules_init();
  sparse_init();
}

// instrument.c has done the work by the time Valgrind asks for it.
static IRSB *keep_superblock(VgCallbackClosure *closure UNUSED, IRSB *superblock,
                             const VexGuestLayout *layout UNUSED,
                             const VexGuestExtents *extents UNUSED, const VexArchInfo *host UNUSED,
                             IRType guest_word UNUSED, IRType host_word UNUSED) {
  return superblock;
}

static void finish(Int status UNUSED) {
  emit_pending_send();
  turns_report();
  window_report();
  ring_set_state(RING_FINISHED);
  session_tidy();
}

static void before_options(void) {
  VG_(details_name)("Faultline");
  VG_(details_version)(NULL);
  VG_(details_description)("a recorder of accesses and synchronisation");
  VG_(details_copyright_author)("Licensed under the GNU GPL, version 2 or later.");
  VG_(details_bug_reports_to)("the Faultline project");
  VG_(details_avg_translation_sizeB)(300);
  VG_(basic_tool_funcs)(after_options, keep_superblock, finish);
  VG_(needs_command_line_options)(take_option, print_usage, print_usage);
  VG_(track_pre_thread_first_insn)(before_first_instruction);
  VG_(atfork)(NULL, NULL, after_fork_in_child);
  syscalls_init();
  requests_init();
}

VG_DETERMINE_INTERFACE_VERSION(before_options)
