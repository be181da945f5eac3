// SPDX-License-Identifier: GPL-2.0-or-later
// Follows calls of hooked functions from their entry until they return or are abandoned.
#pragma once

#include "hooks/modules.h"

void calls_enter(const HookedEntry *entry, const VexGuestAMD64State *guest);

// Instrumented code calls this when a tasking runtime calls or jumps through a pointer.
void calls_call_back(Addr target, const VexGuestAMD64State *guest);

// Instrumented code calls this when a return or an indirect jump takes sp above the watched one.
void calls_leave(Addr sp, Addr target, ULong result);
void calls_abandon_all(void);

// A signal handler is about to run on the alternate stack, which may lie above or below the other.
void calls_enter_alternate_stack(void);

Bool calls_are_in_barrier(void);

// The hook of the call that a thread is in, or NULL, and that call's first argument.
const Hook *calls_innermost(ThreadId tid, Addr *object);

// The pthread_t that a thread is joining, or 0.
Addr calls_joined(ThreadId tid);

// Without a region of interest, the whole run is one. A forked child keeps its parent's side.
Bool calls_are_in_region(void);

// Records all that the table has for the name of an annotation.
void calls_annotate(const HChar *name, const ULong *arguments);
