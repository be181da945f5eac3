// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/control.h"

#include "pub_tool_oset.h"

const HChar *control_path;
ULong *control;

// Java ignores some signals while gdb has the terminal, and the program must not inherit that.
static void reset_signals(void) {
  for (Int signal = 1; signal <= VKI_SIGSYS; signal++) {
    kernel_call(__NR_rt_sigaction, signal, (UWord) & (vki_sigaction_toK_t){0}, 0,
                sizeof(vki_sigset_t), 0);
  }
}

void control_open(void) {
  Int fd = control_path ? VG_(fd_open)(control_path, VKI_O_RDWR, 0) : -1;
  if (fd < 0) return;
  SysRes map = VG_(am_shared_mmap_file_float_valgrind)(CONTROL_WORDS * sizeof(ULong),
                                                       VKI_PROT_READ | VKI_PROT_WRITE, fd, 0);
  VG_(close)(fd);
  control = sr_isError(map) ? NULL : (ULong *)sr_Res(map);
  if (control && control[CONTROL_RESETS_SIGNALS]) {
    control[CONTROL_RESETS_SIGNALS] = 0;
    reset_signals();
    kernel_call(__NR_prctl, VKI_PR_SET_PDEATHSIG, VKI_SIGKILL, 0, 0, 0);
  }
}

Bool control_claim(UInt program_hash) {
  return (!control[CONTROL_PROGRAM] || control[CONTROL_PROGRAM] == program_hash) &&
         !__atomic_exchange_n(&control[CONTROL_CLAIMED], 1, __ATOMIC_SEQ_CST);
}

Bool control_lists(ULong site) {
  static OSet *listed;
  static ULong known;
  if (!listed) listed = VG_(OSetWord_Create)(VG_(malloc), "faultline.points", VG_(free));
  for (; known < control[CONTROL_POINT_COUNT]; known++)
    VG_(OSetWord_Insert)(listed, control[POINTS_AT + known]);
  return VG_(OSetWord_Contains)(listed, site);
}

void control_note_code(ULong site) {
  ULong *set = control + CODE_SET_AT;
  ULong slot = (site * 0x9e3779b97f4a7c15ULL >> 32) % CODE_SET_SLOTS;
  while (set[slot] && set[slot] != site) slot = (slot + 1) % CODE_SET_SLOTS;
  ULong count = control[CONTROL_CODE_COUNT];
  if (set[slot] || count >= MAX_CODE) return;
  set[slot] = control[CODE_AT + count] = site;
  control[CONTROL_CODE_COUNT] = count + 1;
}
