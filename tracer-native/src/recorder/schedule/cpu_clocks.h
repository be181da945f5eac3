// SPDX-License-Identifier: GPL-2.0-or-later
// Keeps each thread's processor time its own. The kernel charges the carrier for every thread that
// it runs. That time is shared out by the instructions that they ran, and the program's readings
// of its clocks are corrected.
#pragma once

#include "core.h"

void cpu_clocks_begin(void);
void cpu_clocks_thread_born(ThreadId tid);

// Whether the carrier may run this thread. A timer on a thread's clock cannot be corrected, so such
// a thread has its kernel thread to itself.
Bool cpu_clocks_allow(ThreadId next);

// The carrier is about to continue the new holder of the turn.
void cpu_clocks_before_switch(void);

// The holder has ended a burst.
void cpu_clocks_charge(ThreadId tid);

// The carrier is about to rest, or to make a system call.
void cpu_clocks_settle(void);

// For a call that has succeeded.
void cpu_clocks_after_call(ThreadId tid, UInt number, const UWord *arguments);
