// SPDX-License-Identifier: GPL-2.0-or-later
// Picks the next thread of a controlled run, and lets time pass for a sleeper.
#pragma once

#include "core.h"

// Why a ready thread gives up its turn.
typedef enum { YIELDS, SPINS, RUNS_LONG, COURTESY } Idleness;

typedef struct {
  ThreadId thread;  // 0 to wait for the kernel or for real time
  Bool time_is_up;  // it sleeps, and its time must pass first
} Pick;

void picking_begin(void);
void picking_thread_born(ThreadId tid);

// Until then, all threads are alike.
void picking_use_strategy(void);

void picking_note_yield(ThreadId tid, Idleness idleness);

// The thread waits, or has exited.
void picking_note_progress(ThreadId tid);
void picking_note_hold(void);

// Gives False if no planned turn is left that can be taken.
Bool picking_by_plan(Pick *pick);

Pick picking_next(void);

// Whether the running thread is to be switched at its point.
Bool picking_prefers_other(ThreadId running);

// The thread is about to run.
void picking_commit(Pick pick);
