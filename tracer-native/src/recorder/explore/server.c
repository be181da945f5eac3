// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/server.h"

#include "explore/control.h"
#include "hooks/modules.h"
#include "schedule/carriers.h"
#include "schedule/valgrind_burst.h"

enum { RESOURCE_CORE = 4 };

Int VG_(safe_fd)(Int fd);
void VG_(do_atfork_child)(ThreadId tid);
Bool VG_(search_transtab)(Addr *code, void *sector, void *entry, Addr guest, Bool cache);
Bool VG_(translate)(ThreadId tid, Addr guest, Bool debugging, Int verbosity, ULong done,
                    Bool redirects);

static Bool is_due, is_called, has_made_call;
static Int requests, replies;

static void redirect(Int fd, const HChar *suffix, Int flags) {
  HChar path[VKI_PATH_MAX];
  VG_(snprintf)(path, sizeof path, "%s.%s", control_path, suffix);
  Int opened = VG_(fd_open)(path, flags, 0600);
  if (opened < 0) return;
  VG_(dup2)(opened, fd);
  VG_(close)(opened);
}

static void open_streams(void) {
  redirect(0, "in", VKI_O_RDONLY);
  redirect(1, "out", VKI_O_WRONLY | VKI_O_CREAT | VKI_O_TRUNC);
  redirect(2, "err", VKI_O_WRONLY | VKI_O_CREAT | VKI_O_TRUNC);
}

static void die_with_parent(void) {
  kernel_call(__NR_prctl, VKI_PR_SET_PDEATHSIG, VKI_SIGKILL, 0, 0, 0);
}

void server_begin(void) {
  if (!control || !control[CONTROL_SERVES]) return;
  control[CONTROL_SERVES] = 0;
  is_due = True;
  die_with_parent();
  requests = VG_(safe_fd)(sr_Res(VG_(dup)(0)));
  replies = VG_(safe_fd)(sr_Res(VG_(dup)(1)));
  open_streams();
}

Bool server_is_due(void) { return is_due; }

ULong server_call(void) {
  if (!is_due) return 0;
  is_called = True;
  valgrind_burst_end();
  return has_made_call;
}

void server_after_call(void) {
  has_made_call = True;
  if (is_called) valgrind_burst_end();
}

static void translate_known_code(ThreadId tid) {
  static ULong points, code;
  for (; points < control[CONTROL_POINT_COUNT]; points++) {
    Addr pc = module_address_of(control[POINTS_AT + points]);
    if (pc) VG_(discard_translations)(pc, 1, "faultline");
    code = 0;
  }
  for (; code < control[CONTROL_CODE_COUNT]; code++) {
    Addr pc = module_address_of(control[CODE_AT + code]);
    if (pc && !VG_(search_transtab)(NULL, NULL, NULL, pc, False))
      VG_(translate)(tid, pc, False, 0, 0, True);
  }
}

// A library's code is known only once some of it has run.
static void load_modules(void) {
  enum { MOST = 4096 };
  static Addr starts[MOST];
  for (Int count = VG_(am_get_segment_starts)(SkFileC, starts, MOST); count-- > 0;) {
    if (VG_(am_find_nsegment)(starts[count])->hasX) module_file_of(starts[count]);
  }
}

// The C library has the thread's id at its exit word, and a fork loses the list of robust mutexes.
static Long fork_try(ThreadId tid, Addr exit_word) {
  UWord robust_list = 0, robust_bytes = 0;
  kernel_call(__NR_get_robust_list, 0, (UWord)&robust_list, (UWord)&robust_bytes, 0, 0);
  UWord flags = VKI_SIGCHLD | (exit_word ? VKI_CLONE_CHILD_SETTID | VKI_CLONE_CHILD_CLEARTID : 0);
  Long pid = kernel_call(__NR_clone, flags, 0, 0, exit_word, 0);
  if (pid != 0) return pid;
  kernel_call(__NR_set_robust_list, robust_list, robust_bytes, 0, 0, 0);
  kernel_call(__NR_setpgid, 0, 0, 0, 0, 0);
  kernel_call(__NR_setrlimit, RESOURCE_CORE, (UWord) & (struct vki_rlimit){0}, 0, 0, 0);
  die_with_parent();
  VG_(close)(requests);
  VG_(close)(replies);
  open_streams();
  control[CONTROL_PID] = VG_(getpid)();
  VG_(do_atfork_child)(tid);
  return 0;
}

void server_between_bursts(ThreadId tid, Addr exit_word) {
  if (!is_called || !has_made_call) return;
  is_called = is_due = False;
  carrier_tie();
  load_modules();
  for (HChar request; VG_(read)(requests, &request, 1) == 1;) {
    translate_known_code(tid);
    Long pid = fork_try(tid, exit_word);
    if (pid == 0) return;
    Int status;
    if (pid < 0 || kernel_call(__NR_wait4, pid, (UWord)&status, 0, 0, 0) != pid) break;
    kernel_call(__NR_kill, -pid, VKI_SIGKILL, 0, 0, 0);
    VG_(write)(replies, &status, sizeof status);
  }
  kernel_call(__NR_exit_group, 0, 0, 0, 0, 0);
}
