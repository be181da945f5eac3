// SPDX-License-Identifier: GPL-2.0-or-later
// Adds to a controlled run's code the points at which its threads may be switched.
#pragma once

#include "core.h"

// At a superblock's first instruction.
void points_begin_superblock(IRSB *out, Addr pc);

// At the start of the instruction whose mark has this index. It may end the open block.
void points_begin_instruction(const IRSB *in, Int mark, IRSB *out, Bool locked);

// Before each statement of that instruction. Gives the statement to append in its place.
IRStmt *points_take_statement(const IRSB *in, Int index, IRSB *out);
