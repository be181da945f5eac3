// SPDX-License-Identifier: GPL-2.0-or-later
// Lets one kernel thread, the carrier, run any of the program's threads.
//
// Waking a kernel thread takes microseconds, and the turn may pass every hundred instructions. But
// between system calls, all that Valgrind knows of a thread is in memory and on that thread's own
// stack in Valgrind. So the carrier parks one such stack and continues on another. A thread goes
// home to its own kernel thread for system calls, signals and its end.
//
// Callers hold Valgrind's lock, except where a comment says otherwise.
#pragma once

#include "core.h"

// The calling kernel thread belongs to this thread, and has no other.
void carriers_begin(ThreadId tid);

void carrier_add(ThreadId tid, Int kernel_id);
void carrier_remove(ThreadId tid);
Int carrier_kernel_id(ThreadId tid);

// No live thread has an id as high as this.
ThreadId carriers_end(void);

// The thread that a kernel thread belongs to, or 0. It needs no lock.
ThreadId carrier_owner(Int kernel_id);

// The calling thread may move from now on, or may no longer. To be tied it must be at home.
void carrier_untie(ThreadId tid);
void carrier_tie(void);

// The caller, if it may move, or else 0. It needs no lock.
ThreadId carried_thread(void);

// The thread whose kernel thread is the carrier.
ThreadId carrier(void);

Bool carrier_is_parked(ThreadId tid);

// Parks the calling thread and continues a parked one. It returns when the caller is continued.
void carrier_switch(ThreadId next);

// Parks the calling thread. The carrier then calls the function, and continues its own thread.
void carrier_rest(void (*wait_for_turn)(ThreadId tid));
