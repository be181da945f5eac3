// SPDX-License-Identifier: GPL-2.0-or-later
// The limits on open files, stack and data. Valgrind keeps them from the kernel, shows the program
// other values, and forgets them at an exec.
#pragma once

#include "core.h"

void limits_init(void);
void limits_before_call(UInt number, const UWord *arguments);
void limits_after_call(UInt number, const UWord *arguments, Long result);
void limits_before_exec(void);
