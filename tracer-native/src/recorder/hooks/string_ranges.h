// SPDX-License-Identifier: GPL-2.0-or-later
#pragma once

#include "hooks/hooks.h"

// Emits the bytes that a string routine's result depends on, as it returns.
void string_ranges_emit(const StringRoutine *routine, const ULong *arguments, ULong result);
