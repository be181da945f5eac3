// SPDX-License-Identifier: GPL-2.0-or-later
// Deterministic synchronisation, after Kendo (Olszewski, Ansel and Amarasinghe, ASPLOS 2009).
//
// Each thread counts its instructions, and may synchronise only while its count is the smallest.
// Valgrind runs one thread at a time anyway, so here that thread holds "the turn", and hands it on
// only at points that the counts decide. This makes the C library's own locking repeatable too, and
// so its instructions can be counted like any others.
#pragma once

#include "core.h"

extern Bool turns_enabled;

// Instrumented code adds to the holder's count. It calls turn_pass and leaves the superblock when
// the count is past the first limit at a synchronisation call, or past the second anywhere.
extern ULong turn_count, turn_synchronise_limit, turn_run_limit;

void turn_pass(void);

// Starts with one thread, as a new process does.
void turns_begin(ThreadId tid);
void turns_report(void);

void turns_thread_created(ThreadId child, Int kernel_id);
void turns_thread_exits(void);

// The word that the kernel clears once a thread is gone.
void turns_set_exit_word(ThreadId tid, Addr word);

void turns_before_call(UInt number, const UWord *arguments);
void turns_after_call(void);

// Takes the holder out of the running, until some thread calls turn_resume for it.
void turn_suspend(void);
void turn_resume(ThreadId tid);
