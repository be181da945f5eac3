// SPDX-License-Identifier: GPL-2.0-or-later
// A slice is a stretch in which one thread runs. In a coarse recording, this ends slices sooner
// than Valgrind would: for a young thread, and for one that spins. Otherwise pacing decides.
#pragma once

#include "core.h"

// The current thread is about to run. If another ran last, a slice begins.
void slice_resume(void);

// Called by instrumented code whenever the ring's cursor passes its limit.
void slice_step(void);
