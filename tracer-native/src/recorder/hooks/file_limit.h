// SPDX-License-Identifier: GPL-2.0-or-later
// Lets a program set its limit on open files. Valgrind refuses any change to the hard limit, and
// servers give up when that happens.
#pragma once

#include "core.h"

void file_limit_before_call(UInt number, const UWord *arguments);
void file_limit_after_call(void);
