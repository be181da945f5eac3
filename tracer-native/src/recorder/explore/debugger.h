// SPDX-License-Identifier: GPL-2.0-or-later
// Hands a controlled run to gdb, through the server in Valgrind's core.
#pragma once

#include "core.h"

// This process has the schedule.
void debugger_claim(void);

void debugger_note_visit(UInt thread, ULong site, ULong visit);

// Whether the thread is at the point at which to stop. Its burst is then over.
Bool debugger_stops_here(ThreadId tid);

// Stops, if that is due. No translated code may be running.
void debugger_between_bursts(ThreadId tid);

// The process is about to die of a signal or to exit with an error, or it has a deadlock.
void debugger_note_failure(ThreadId tid);
