// SPDX-License-Identifier: GPL-2.0-or-later
// Learns from the consumer which instructions may order threads. Only debug information shows that
// a plain load or store is atomic, so code is left out of a gap only once the consumer has seen it.
#pragma once

#include "core.h"

void ordering_code_begin(void);

// The superblock that starts here is being translated with all its blocks recorded.
void ordering_code_submit(Addr superblock);

// Whether superblocks were submitted since the last ordering_code_catch_up.
Bool ordering_code_is_behind(void);

// Waits for the consumer's verdict on all that was submitted.
void ordering_code_catch_up(void);

Bool superblock_is_classified(Addr superblock);
Bool instruction_may_order(Addr pc);
