// SPDX-License-Identifier: GPL-2.0-or-later
// The addresses at which threads meet, which are the targets of locked instructions. Plain loads
// and stores use them too, such as the load before a compare-and-swap. Checking every access would
// cost too much, so samples of the ring show which instructions to check.
#pragma once

#include "ring/protocol.h"

// How often in a row the current thread has used the address.
UInt meeting_place_streak(Addr address);
void meeting_place_use(Addr address);
Bool is_meeting_place(Addr address);

// Whether more than one thread has used it.
Bool meeting_place_is_shared(Addr address);

void meeting_places_define_block(ULong id, const BlockHeader *header,
                                 const InstructionRecord *instructions,
                                 const AccessRecord *accesses);

// Looks for plain uses among the latest blocks in the ring.
void meeting_places_sample(void);

// Has the instructions that were found translated again. No translated code may be running.
void meeting_places_retranslate(void);

Bool instruction_visits_meeting_places(Addr pc);
