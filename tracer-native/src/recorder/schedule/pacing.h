// SPDX-License-Identifier: GPL-2.0-or-later
// Decides when the holder of the turn hands it on. It must be the earliest thread to use an object
// that others use too. Between such uses it may run ahead, and while it only spins it skips ahead.
#pragma once

#include "core.h"

void pacing_begin(void);
void pacing_thread_born(ThreadId tid);

// Instrumented code calls these before a locked instruction, a plain one that visits meeting
// places, and a synchronising call. With a result of 1 the burst is over, and the instruction is to
// be run again in the next.
ULong pace_atomic(Addr address);
ULong pace_plain(Addr address);
ULong pace_call(void);

// The thread says that it is waiting, with pause or sched_yield.
void pace_pause(void);

// The thread has filled a step of the ring, or is about to start one.
void pace_step(void);
void pace_step_begins(void);

// Ends the burst, and has the turn passed then.
void pace_pass(void);

// Of its general registers and the top of its stack.
ULong pace_state_digest(ThreadId tid);

// Takes the holder out of the running, until some thread calls turn_admit for it.
void pace_suspend(void);

// The holder has left translated code at the end of a burst. Passes the turn if that is due.
void pace_burst_ended(void);
