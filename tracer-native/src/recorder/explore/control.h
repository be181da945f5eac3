// SPDX-License-Identifier: GPL-2.0-or-later
// The file through which Java controls a run's schedule. protocol.h has its layout.
#pragma once

#include "core.h"
#include "ring/protocol.h"

extern const HChar *control_path;

// NULL unless the run is controlled.
extern ULong *control;

void control_open(void);

// Whether the run makes a trace. Only a try does not.
static inline Bool control_traces(void) { return !control || control[CONTROL_TRACES]; }

// Whether this process gets the schedule. Only the first that asks does.
Bool control_claim(UInt program_hash);

// Whether Java has named the site as one at which to switch.
Bool control_lists(ULong site);

// Notes that a try has translated code.
void control_note_code(ULong site);
