// SPDX-License-Identifier: GPL-2.0-or-later
// Decides which thread runs in a controlled run, in place of logical time.
//
// A thread runs until it waits, yields or exits, or until it is switched at a *point*: a
// synchronising call, a locked instruction, or a site that Java has listed. Where the plan has a
// turn, that is taken. Otherwise the strategy chooses among the ready threads, and by the usual
// one a thread keeps running, and the one that has waited longest comes next.
//
// Any thread may be slow on a real machine, so every such order is one that could happen there. To
// keep runs short and to fire no watchdog, time jumps only while all that could run is spinning or
// held, and then never far.
#pragma once

#include "core.h"

// Superblocks that the running thread may still enter before choices_slice_ends is called.
extern Long choices_budget;

// The value that a split instruction has loaded before its switch, if the first is not 0.
extern ULong choices_has_loaded, choices_loaded;

// Starts with one thread, as a new process does.
void choices_begin(ThreadId tid);
void choices_thread_born(ThreadId tid);

// Instrumented code calls these. With a result of 1 the burst is over, and the instruction is to be
// run again. A size other than 0 is that of a load and a store that may be split.
ULong choices_at_call(Addr return_address, Addr object, ULong is_any_callers);
ULong choices_at_locked(ULong site, Addr object);
ULong choices_at_listed(ULong site, Addr object, ULong split_size);
ULong choices_slice_ends(void);
