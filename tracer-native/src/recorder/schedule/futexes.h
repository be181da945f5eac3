// SPDX-License-Identifier: GPL-2.0-or-later
// Stands in for the kernel's futexes while turns are taken. The kernel would choose whom to wake,
// and whether a waiter got to sleep in time, differently on each run.
#pragma once

#include "core.h"

void futexes_begin(void);

// Called before every system call. Returns 1 if it has made the call itself.
ULong futex_intercept(VexGuestAMD64State *guest);

// Another process may wake a futex in shared memory, so the kernel keeps those.
void futexes_note_shared(Addr start, SizeT length);

// The kernel is about to wake the thread's joiner, and the waiters for its robust mutexes.
void futexes_thread_exits(void);

// Ends a thread's own wait if its time is up or a signal is waiting for it.
void futex_check_outside(ThreadId tid);

// Gives a thread that has the turn again the result of its wait, if it was in one.
void futex_finish_wait(ThreadId tid);

void futex_before_signal(ThreadId tid, Int signal);
