// SPDX-License-Identifier: GPL-2.0-or-later
// Reads the little that the tool needs from an ELF file. Every offset is checked against its size.
#pragma once

#include "core.h"

typedef struct {
  const UChar *bytes;
  SizeT size;
} ElfFile;

// False unless it is a readable x86-64 ELF file.
Bool elf_open(ElfFile *file, const HChar *path);
void elf_close(ElfFile *file);

// Opens the separate debug file that has the same build id.
Bool elf_open_debug_file(const ElfFile *file, ElfFile *debug);

// Finds the executable segment that holds a file offset: its bounds, and the offset's address.
Bool elf_find_code(const ElfFile *file, ULong offset, Addr *low, Addr *high, Addr *address);

// An indirect function's symbol is the resolver that returns the implementation.
typedef void (*FunctionVisitor)(const HChar *name, Addr address, Bool indirect, void *context);
void elf_visit_functions(const ElfFile *file, FunctionVisitor visit, void *context);

// Whether a file is an ELF program for some other machine, such as 32-bit x86.
Bool elf_is_foreign(const HChar *path);
