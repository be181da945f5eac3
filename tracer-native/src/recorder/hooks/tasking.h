// SPDX-License-Identifier: GPL-2.0-or-later
// Puts the calls into OpenMP and oneTBB, and their calls back into the program, in common terms.
#pragma once

#include "hooks/hooks.h"

// Emits the events of a hooked entry point. Returns whether its return is an event too.
Bool tasking_enter(const Hook *hook, Addr pc, const VexGuestAMD64State *guest);

// A runtime calls through a pointer. If the program gave it that function to run, this emits the
// event and returns a hook to follow the call with.
const Hook *tasking_call_back(Addr target, const VexGuestAMD64State *guest);
