// SPDX-License-Identifier: GPL-2.0-or-later
#include "process/stops.h"

#include "core.h"

Int VG_(sigaction)(Int signal, const vki_sigaction_toK_t *action, vki_sigaction_fromK_t *former);
void VG_(kill_self)(Int signal);
Int __real_vgPlain_sigtimedwait_zero(const vki_sigset_t *set, vki_siginfo_t *info);

// Each is the default action, unless the signal has been taken from Valgrind.
static vki_sigaction_toK_t valgrinds[VKI_SIGTTOU + 1];

static Bool stops_program(Int signal) {
  if (signal < VKI_SIGTSTP || signal > VKI_SIGTTOU) return False;
  vki_sigaction_fromK_t programs;
  VG_(do_sys_sigaction)(signal, NULL, &programs);
  return programs.ksa_handler == VKI_SIG_DFL;
}

void stops_leave_to_kernel(void) {
  for (Int signal = VKI_SIGTSTP; signal <= VKI_SIGTTOU; signal++) {
    if (valgrinds[signal].ksa_handler == VKI_SIG_DFL && stops_program(signal)) {
      VG_(sigaction)(signal, &(vki_sigaction_toK_t){0}, &valgrinds[signal]);
    }
  }
}

void stops_return_to_valgrind(void) {
  for (Int signal = VKI_SIGTSTP; signal <= VKI_SIGTTOU; signal++) {
    if (valgrinds[signal].ksa_handler != VKI_SIG_DFL) {
      VG_(sigaction)(signal, &valgrinds[signal], NULL);
      valgrinds[signal].ksa_handler = VKI_SIG_DFL;
    }
  }
}

// Outside system calls, Valgrind keeps all signals blocked and polls for them.
Int __wrap_vgPlain_sigtimedwait_zero(const vki_sigset_t *set, vki_siginfo_t *info) {
  Int signal = __real_vgPlain_sigtimedwait_zero(set, info);
  if (!stops_program(signal)) return signal;
  VG_(kill_self)(signal);
  return -1;
}
