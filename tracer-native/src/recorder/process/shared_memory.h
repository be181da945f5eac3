// SPDX-License-Identifier: GPL-2.0-or-later
// Which of the program's memory other processes may share. Valgrind does not keep track of that.
#pragma once

#include "core.h"

// For a call that has succeeded.
void shared_memory_after_call(UInt number, const UWord *arguments, Addr result);

Bool memory_is_shared(Addr address);
