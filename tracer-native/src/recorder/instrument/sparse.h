// SPDX-License-Identifier: GPL-2.0-or-later
// Instruments code outside the window. Most superblocks there record nothing: they count their
// instructions and note calls and returns, and the ring catches up when something is recorded.
#pragma once

#include "core.h"

// Returns NULL if the superblock must record its blocks.
IRSB *sparse_instrument(const IRSB *in);

// Appends what the window needs at the start of a superblock that records its blocks.
void sparse_begin_recorded(IRSB *out, Addr pc);

// Recorded blocks have filled a step of the ring.
void sparse_ring_step(void);

void sparse_init(void);
