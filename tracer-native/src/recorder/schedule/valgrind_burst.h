// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "ring/threads.h"

// Makes the current thread return to Valgrind's scheduler, and offer its lock to the others, at its
// next backward or indirect jump.
static inline void valgrind_burst_end(void) {
  UInt zero = 0;
  VG_(set_shadow_regs_area)(current->tid, 0, GUEST(host_EvC_COUNTER), sizeof zero, (UChar *)&zero);
}
