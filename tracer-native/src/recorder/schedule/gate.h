// SPDX-License-Identifier: GPL-2.0-or-later
// Stands in front of Valgrind's lock, and lets through only the thread that has the turn. In a
// coarse recording none of this does anything.
#pragma once

#include "core.h"

// Starts with one thread, as a new process does.
void gate_begin(ThreadId tid);

void gate_thread_created(ThreadId child, Int kernel_id);
void gate_thread_runs(ThreadId tid);
void gate_thread_exits(void);

// The word that the kernel clears once a thread is gone.
void gate_set_exit_word(ThreadId tid, Addr word);

// It comes before anything else that a system call leads to.
void gate_before_call(ThreadId tid, UInt number, const UWord *arguments);
void gate_after_call(ThreadId tid, UInt number, const UWord *arguments);
