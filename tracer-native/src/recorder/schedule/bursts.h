// SPDX-License-Identifier: GPL-2.0-or-later
// A burst is what a thread runs between two visits to Valgrind's scheduler, and a turn has one or
// more. In a coarse recording, this ends bursts sooner than Valgrind would: for a young thread, and
// for one that spins. Otherwise pacing decides.
#pragma once

#include "core.h"

// The current thread is about to run. If another ran last, a burst begins.
void burst_resume(void);

// Called by instrumented code whenever the ring's cursor passes its limit.
void burst_step(void);
