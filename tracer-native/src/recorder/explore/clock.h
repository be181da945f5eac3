// SPDX-License-Identifier: GPL-2.0-or-later
// The time that the program sees. In a controlled run it moves with the work that is done, and
// jumps over sleeps. It keeps up with real time only while something outside may act: a timer,
// another process, or the kernel for a waiting thread.
#pragma once

#include "core.h"

// Until then it is the real time.
void clock_detach(void);
Bool clock_is_detached(void);

// In nanoseconds.
ULong clock_now(Int clock);

void clock_advance(ULong nanoseconds);

// Whether the process has started something that may act at any time.
Bool clock_follows_outside(void);

// Counts the real time since a moment of the real monotonic clock.
void clock_catch_up(ULong since);

// Notes what a system call starts.
void clock_before_call(ThreadId tid, UInt number, const UWord *arguments);

// Corrects the time that a successful one has read.
void clock_after_call(ThreadId tid, UInt number, const UWord *arguments);
