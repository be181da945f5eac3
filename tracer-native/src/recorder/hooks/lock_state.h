// SPDX-License-Identifier: GPL-2.0-or-later
// Reads the state of glibc's locks. Their layout is part of its ABI.
#pragma once

#include "core.h"

// As in the trace format's LockTraits.
enum {
  LOCK_MUTEX = 1,
  LOCK_READ_WRITE = 2,
  LOCK_SPIN = 3,
  LOCK_KIND = 7,
  LOCK_TRY = 8,
  LOCK_TIMED = 16,
  LOCK_HELD = 32,
  LOCK_RECURSIVE = 64,
  LOCK_CHECKS_OWNER = 128,
  LOCK_DESTROYED = 256,
};

// Adds the state to the traits of a call.
UInt lock_traits(UInt of_call, Addr lock);

// The kernel's id of the thread that holds a mutex, or 0.
Int mutex_owner(Addr mutex);
