// SPDX-License-Identifier: GPL-2.0-or-later
// Carries the program's argv[0], environment and limits across an exec, where Valgrind drops them.
#pragma once

#include "core.h"

// /proc/self is the first thread's folder, and loses its links when that thread ends.
#define OWN_EXECUTABLE "/proc/thread-self/exe"

void exec_before_call(UInt number, const UWord *arguments);
