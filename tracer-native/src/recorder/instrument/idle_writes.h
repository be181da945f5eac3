// SPDX-License-Identifier: GPL-2.0-or-later
// Finds the writes that may leave memory as it is, and that the language then takes for no write: a
// compare-exchange that fails, and a store of the virtual table pointer that an object already has.
#pragma once

#include "core.h"

Bool write_may_be_idle(const IRSB *in, const IRStmt *statement, Addr pc);

// Appends such a statement, whose accesses are the block's latest, and records whether it was idle.
void idle_write_append(IRSB *out, IRStmt *statement);
