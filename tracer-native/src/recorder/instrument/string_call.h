// SPDX-License-Identifier: GPL-2.0-or-later
// Outside the window a string routine matters only if the window opens before it returns. So code
// just notes its latest call, which is recorded if the thread stops inside it.
#pragma once

#include "hooks/modules.h"

static inline Bool is_string_routine(const HookedEntry *entry) {
  return entry->call && entry->call->string.shape && !entry->interest && !entry->resolves;
}

// Appends IR for the routine's first instruction.
void string_call_note(IRSB *out, const HookedEntry *entry);

// The thread has left translated code.
void string_call_catch_up(ThreadId tid);
