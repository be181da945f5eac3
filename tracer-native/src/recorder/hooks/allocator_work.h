// SPDX-License-Identifier: GPL-2.0-or-later
// Finds the functions through which an allocator works outside the program's calls: those that it
// leaves to run at a thread's exit, and the bodies of its own threads. They need no symbols.
#pragma once

#include "hooks/hooks.h"

// A function with such a role is entered inside a call to the allocator.
void allocator_work_arranged(const Hook *arranging, ULong first_argument, ULong third_argument);

// pthread_key_create has stored a new key.
void allocator_work_key_created(Addr key, Addr destructor);
