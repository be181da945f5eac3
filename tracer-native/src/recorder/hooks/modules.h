// SPDX-License-Identifier: GPL-2.0-or-later
// The ELF files whose code has run, and the hooked functions in them.
#pragma once

#include "hooks/hooks.h"

// The entry of a hooked function.
typedef struct HookedEntry {
  struct HookedEntry *next;
  UWord pc;
  const Hook *call;      // recorded as events
  const Hook *interest;  // bounds the region of interest
  const Hook *resolves;  // applies to the function whose address this one returns
} HookedEntry;

// The index of the file that holds an instruction, or NO_FILE. A new file is announced.
Int module_file_of(Addr pc);

Bool module_is_libc(Addr pc);

// Whether the instruction's file defines a function with a C++ name.
Bool module_has_cxx(Addr pc);

const HookedEntry *module_entry_at(Addr pc);

// Whether the instruction's file has a tasking runtime in it.
Bool module_runs_tasks(Addr pc);

// Hooks the implementation that an indirect function's resolver chose.
void module_hook_resolved(Addr pc, const Hook *hook);

void modules_unmapped(Addr start, SizeT length);
void modules_init(void);

// Announces the loaded files again, in a new ring.
void modules_after_fork(void);
