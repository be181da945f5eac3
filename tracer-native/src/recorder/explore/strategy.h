// SPDX-License-Identifier: GPL-2.0-or-later
// Ranks the threads for a try, and holds some back.
//
// POS is from "Partial Order Aware Concurrency Sampling", CAV 2018, and PCT from "A Randomized
// Scheduler with Probabilistic Guarantees of Finding Bugs", ASPLOS 2010. A hold keeps threads at a
// site until its partner has run or nothing else can, as in "Race Directed Random Testing of
// Concurrent Programs", PLDI 2008.
#pragma once

#include "core.h"

void strategy_begin(void);
void strategy_thread_born(ThreadId tid);

// A thread has come to a site. Gives whether it is held there.
Bool strategy_arrives(ThreadId tid, ULong site, Addr object);

// It goes on from there.
void strategy_leaves(ThreadId tid);

void strategy_yields(ThreadId tid);

// The thread with the highest runs. Under the usual strategy all have the same.
Long strategy_priority(ThreadId tid);

Bool strategy_holds(ThreadId tid);

// Lets go of the thread that has been held longest.
void strategy_release_one(void);

// Lets go of all, and holds no more.
void strategy_end_holds(void);
