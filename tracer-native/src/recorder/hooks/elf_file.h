// SPDX-License-Identifier: GPL-2.0-or-later
// The code and the functions of an ELF file.
#pragma once

#include "../../elf/image.h"
#include "core.h"

// Finds the executable segment that holds a file offset: its bounds, and the offset's address.
Bool elf_find_code(const ElfImage *file, ULong offset, Addr *low, Addr *high, Addr *address);

// An indirect function's symbol is the resolver that returns the implementation.
typedef void (*FunctionVisitor)(const HChar *name, Addr address, Bool indirect, void *context);
void elf_visit_functions(const ElfImage *file, FunctionVisitor visit, void *context);

// Whether a file is an ELF program for some other machine, such as 32-bit x86.
Bool elf_is_foreign(const HChar *path);
