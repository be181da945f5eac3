// SPDX-License-Identifier: GPL-2.0-or-later
// Ends time slices sooner than Valgrind would: for a young thread, and for one that spins.
#pragma once

#include "core.h"

// The current thread is about to run. If another ran last, a slice begins.
void slice_resume(void);

// Called by instrumented code whenever the ring's cursor passes its limit.
void slice_step(void);

// Makes the current thread give up the processor at its next backward or indirect jump.
void slice_end(void);
