// SPDX-License-Identifier: GPL-2.0-or-later
// What the program learns of its processor.
#pragma once

#include "core.h"

// Gives the superblock, or a copy whose CPUID does not offer fast string instructions (ERMS). With
// them, memset and memcpy use `rep`, which Valgrind runs a byte at a time, as no processor does.
IRSB *cpuid_hide_fast_strings(IRSB *in);
