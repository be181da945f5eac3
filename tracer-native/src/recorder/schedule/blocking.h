// SPDX-License-Identifier: GPL-2.0-or-later
// What a system call means for the turn of the thread that makes it.
#pragma once

#include "core.h"

// Only Valgrind 3.26 and later have a name for it.
enum { CALL_FUTEX_WAITV = 449 };

// A flag of clock_nanosleep.
enum { TIMER_ABSOLUTE = 1 };

// Whether it is likely to wait for something. The patrol finds the calls that this misses.
Bool call_will_wait(UInt number, const UWord *arguments);

// The length of a relative sleep in nanoseconds, or 0.
ULong call_sleep_length(UInt number, const UWord *arguments);

// Whether it returns at once, and with the same effect on any kernel thread of the process.
Bool call_suits_any_carrier(UInt number, const UWord *arguments);
