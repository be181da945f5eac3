// SPDX-License-Identifier: GPL-2.0-or-later
// Follows each thread from its clone call to its exit.
#pragma once

#include "core.h"

void lifetimes_init(void);

// Announces the child of the current thread's successful clone call.
void lifetimes_cloned(const UWord *arguments, Int kernel_id);
