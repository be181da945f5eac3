// SPDX-License-Identifier: GPL-2.0-or-later
// An ELF file in memory, as the recorder and the symbol reader both see it. Every offset is checked
// against its size. The recorder has no C library, so nothing in this folder calls one.
#pragma once

#include <elf.h>
#include <stdbool.h>
#include <stddef.h>

enum { ELF_MAX_PATH = 4096 };

typedef struct {
  const unsigned char *bytes;
  size_t size;
} ElfImage;

// Each of the two programs maps files in its own way.
bool elf_map(ElfImage *file, const char *path);
void elf_close(ElfImage *file);

// False unless it is a readable x86-64 ELF file.
bool elf_open(ElfImage *file, const char *path);
bool elf_has_magic(const Elf64_Ehdr *header);
bool elf_is_x86_64(const Elf64_Ehdr *header);

// These give NULL for what lies outside the file.
const void *elf_part(const ElfImage *file, uint64_t offset, uint64_t size);
const Elf64_Phdr *elf_segment(const ElfImage *file, unsigned index);
const Elf64_Shdr *elf_section(const ElfImage *file, unsigned index);
const Elf64_Shdr *elf_section_named(const ElfImage *file, const char *name);

bool elf_has_dwarf(const ElfImage *file);

// The length of the build id, which is 0 when there is none.
size_t elf_build_id(const ElfImage *file, const unsigned char **id);

// Opens the separate debug file of a file without DWARF, looking where gdb would. `path` is the
// file's own, without symbolic links, and `found` receives that of the debug file.
bool elf_open_debug_file(const ElfImage *file, const char *path, const char *debug_root,
                         ElfImage *debug, char found[ELF_MAX_PATH]);
