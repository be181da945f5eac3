// SPDX-License-Identifier: GPL-2.0-or-later
// Follows the part of the run whose accesses are wanted: the region of interest, less the first
// instructions that are to be skipped, up to the limit. Chooses how much detail the code records.
#pragma once

#include "core.h"

typedef enum {
  DETAIL_FULL,
  DETAIL_BEFORE,  // before the window: calls of hooked functions, locked instructions and stacks
  DETAIL_GAP,     // between two regions: also whatever else may order threads
  DETAIL_NONE,    // after the window: only what the order of threads needs
} Detail;

// In instructions of all threads. A limit of 0 is none.
extern Long window_skip, window_limit;

extern Detail window_detail;

static inline Bool window_counts(void) { return window_skip || window_limit; }

// With any window, recorded blocks add to the clock. If window_counts, they call window_review at
// the deadline.
extern ULong window_clock, window_deadline;

// Starts a process image, which counts for itself.
void window_begin(Bool in_region);

void window_review(void);
void window_cross_region(Bool entering);

// The current thread is about to begin a region. With a result of 1 its burst is over, and it is to
// try again in code with more detail.
ULong window_prepare_region(void);

// Recorded blocks have filled a step of the ring.
void window_step(void);

// No translated code is running, so the detail can change.
void window_burst_ended(void);

// Says how much of the image's run its window held, or how far it came if it never reached that.
void window_report(void);
