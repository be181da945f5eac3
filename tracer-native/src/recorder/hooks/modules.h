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
  // Whether a controlled run may switch threads before a call: before any, or the program's own.
  Bool is_switch_point, is_programs_switch_point;
} HookedEntry;

// The index of the file that holds an instruction, or NO_FILE. A new file is announced.
Int module_file_of(Addr pc);

Bool module_is_libc(Addr pc);

// Whether it lies in the shared C library or the loader, whose paths vary from run to run.
Bool module_is_runtime(Addr pc);

// The name of an instruction in every run, as protocol.h defines it.
ULong module_site_of(Addr pc);

// 0 unless the site's file is loaded.
Addr module_address_of(ULong site);

Addr modules_program_entry(void);

// Of the name of the program's file.
UInt modules_program_hash(void);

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
