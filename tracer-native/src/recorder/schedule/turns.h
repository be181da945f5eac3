// SPDX-License-Identifier: GPL-2.0-or-later
// Logical time, after Kendo (Olszewski, Ansel and Amarasinghe, ASPLOS 2009). Each thread counts its
// instructions, and "the turn", the right to run, goes to the ready thread with the smallest count.
// So threads meet in the order that they would on a machine with a core for each.
#pragma once

#include "ring/protocol.h"

#define NO_RIVAL (1ULL << 62)

extern SynchronisationOrder turns_order;

static inline Bool turns_enabled(void) { return turns_order != ORDER_COARSE; }

// The holder's count, to which instrumented code adds.
extern ULong turn_count;

// The holder is the earliest thread until its count is past this.
extern ULong turn_limit;

// 0 when no thread is ready.
ThreadId turn_holder(void);

// If it is set, it says who gets the turn in place of the counts: a ready thread, or 0.
extern ThreadId (*turn_chooser)(void);

Bool turn_is_ready(ThreadId tid);

// How many threads are ready, besides the holder.
UInt turn_rivals(void);

// Starts with one thread, as a new process does.
void turns_begin(ThreadId tid);
void turns_report(void);

// Gives the turn to the earliest ready thread, which may be the holder.
void turn_pass(void);

// The holder is only spinning, and is about to pass the turn.
void turn_note_idle(void);

// A rival that could be the next to act on a real machine, or 0. The number chooses among them.
ThreadId turn_contender(ULong draw);

// Lets a rival run a few instructions now, whoever is the earliest. Gives how far its count was
// set back.
ULong turn_lend(ThreadId rival);

// Takes the holder out of the running. It has the turn until the next turn_pass.
void turn_withdraw(void);

// Makes a withdrawn or new thread ready, no earlier than the present. Others stay as they are.
void turn_admit(ThreadId tid);

// A withdrawn thread will be ready no earlier than some instructions from now.
void turn_postpone(ThreadId tid, ULong instructions);

// Counts the holder's sleep as instructions, so that the others always run equally far meanwhile.
void turn_sleep(ULong nanoseconds);

Bool turn_holder_sleeps(void);

// A thread is back from the kernel, whether it slept, was withdrawn or kept the turn.
void turn_come_back(ThreadId tid);
