// SPDX-License-Identifier: GPL-2.0-or-later
// Counts the visits to sites, and notes in which orders the racing ones have run.
#pragma once

#include "core.h"

void visits_begin(void);

// Counts one, and gives the thread's number of visits there.
ULong visits_add(UInt thread, ULong site);
ULong visits_of(UInt thread, ULong site);

// Tells Java of a visit at which another thread could have run.
void visits_publish(ULong site);

// A thread goes on from a site. The object is 0 if it is not known.
void visits_note_order(UInt thread, ULong site, Addr object);
