// SPDX-License-Identifier: GPL-2.0-or-later
// Outside system calls, Valgrind blocks every signal but the faults, and polls for those that the
// program admits. It takes SIGSYS for a fault, and then delivers it whatever the program's mask.
#include "core.h"

#define BIT(signal) (1UL << ((signal)-1))

static const UWord valgrinds_mask =
    ~(BIT(VKI_SIGSEGV) | BIT(VKI_SIGBUS) | BIT(VKI_SIGFPE) | BIT(VKI_SIGILL) | BIT(VKI_SIGTRAP) |
      BIT(VKI_SIGSYS) | BIT(VKI_SIGSTOP) | BIT(VKI_SIGKILL));

Int __real_vgPlain_sigprocmask(Int how, const vki_sigset_t *set, vki_sigset_t *former);

Int __wrap_vgPlain_sigprocmask(Int how, const vki_sigset_t *set, vki_sigset_t *former) {
  vki_sigset_t with_sigsys = {{valgrinds_mask | BIT(VKI_SIGSYS)}};
  Bool is_valgrinds = how == VKI_SIG_SETMASK && set && set->sig[0] == valgrinds_mask;
  return __real_vgPlain_sigprocmask(how, is_valgrinds ? &with_sigsys : set, former);
}
