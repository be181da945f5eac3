// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/file_limit.h"

extern Int VG_(fd_soft_limit);
extern Int VG_(fd_hard_limit);

// Valgrind keeps its own descriptors above the true limit, so that one must come back. 0 if it has.
static Int true_limit;

static Addr requested_limit(UInt number, const UWord *arguments) {
  if (number == __NR_setrlimit && (UInt)arguments[0] == VKI_RLIMIT_NOFILE) return arguments[1];
  if (number == __NR_prlimit64 && (UInt)arguments[1] == VKI_RLIMIT_NOFILE) return arguments[2];
  return 0;
}

void file_limit_before_call(UInt number, const UWord *arguments) {
  Addr request = requested_limit(number, arguments);
  if (request && is_readable(request, sizeof(struct vki_rlimit))) {
    true_limit = VG_(fd_hard_limit);
    VG_(fd_hard_limit) = ((const struct vki_rlimit *)request)->rlim_max;
  }
}

void file_limit_after_call(void) {
  if (!true_limit) return;
  VG_(fd_hard_limit) = true_limit;
  VG_(fd_soft_limit) = MIN((UInt)VG_(fd_soft_limit), (UInt)true_limit);
  true_limit = 0;
}
