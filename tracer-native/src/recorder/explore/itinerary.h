// SPDX-License-Identifier: GPL-2.0-or-later
// The turns that a run is to take, and those that it has taken.
#pragma once

#include "core.h"
#include "ring/protocol.h"

typedef struct {
  ULong thread, end, site, count, time_is_up;
} Turn;

// The turn to take now, or NULL when the plan is over.
const Turn *planned_turn(void);

// Goes on to the next one.
void planned_turn_skip(Bool as_planned);

// Whether the running thread has come to its planned turn's end, which it then leaves behind.
Bool planned_turn_ends(TurnEnd end, ULong site, ULong visit);

// Whether the log has room for further turns.
Bool taken_have_room(void);

void taken_begin(UInt thread, Bool time_is_up);

// Gives the turn's number, or -1 if it is not in the log.
Long taken_end(TurnEnd end, ULong site, ULong visit);
