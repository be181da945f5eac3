// SPDX-License-Identifier: GPL-2.0-or-later
// Stands in for the kernel's futexes and sched_yield while turns are taken. The kernel would wake a
// waiter in real time, long after its turn had come, and would choose another in each run.
//
// Some waits stay with the kernel: on a word that another process can wake, on several words, and
// with priority inheritance. So a wake that finds too few waiters here goes on to the kernel.
#pragma once

#include "core.h"

void futexes_begin(void);

// Called before every system call. Returns 1 if it has made the call itself.
ULong futex_intercept(VexGuestAMD64State *guest);

// The thread is back from a system call that the kernel made.
void futexes_after_call(ThreadId tid);

// The kernel is about to wake the thread's joiner, and the waiters for its robust mutexes.
void futexes_thread_exits(Addr exit_word);

// Whether only another thread of this process, or a signal, can end the thread's wait.
Bool futex_sleeps_untimed(ThreadId tid);

// Nanoseconds until the thread's wait times out, or the largest number. It needs no lock.
ULong futex_time_left(ThreadId tid);

Bool futex_is_asleep(ThreadId tid);

// Whether its wait is a call of nanosleep, which a controlled run keeps here too.
Bool futex_is_sleep(ThreadId tid);

// Ends the wait of a thread that is asleep.
void futex_time_out(ThreadId tid);

// Ends the thread's wait, if it is in one, so that it can take a signal.
void futex_interrupt(ThreadId tid);

// Gives a thread that has the turn again the result of its wait, if it was in one.
void futex_finish_wait(ThreadId tid);

void futex_before_signal(ThreadId tid, Int signal);
