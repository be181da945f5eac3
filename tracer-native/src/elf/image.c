// SPDX-License-Identifier: GPL-2.0-or-later
#include "image.h"

static const Elf64_Ehdr *header_of(const ElfImage *file) { return (const Elf64_Ehdr *)file->bytes; }

bool elf_has_magic(const Elf64_Ehdr *header) {
  const unsigned char *magic = header->e_ident;
  return magic[0] == ELFMAG0 && magic[1] == ELFMAG1 && magic[2] == ELFMAG2 && magic[3] == ELFMAG3;
}

bool elf_is_x86_64(const Elf64_Ehdr *header) {
  return header->e_ident[EI_CLASS] == ELFCLASS64 && header->e_machine == EM_X86_64;
}

bool elf_open(ElfImage *file, const char *path) {
  if (!elf_map(file, path)) return false;
  const Elf64_Ehdr *header = elf_part(file, 0, sizeof *header);
  if (header && elf_has_magic(header) && elf_is_x86_64(header)) return true;
  elf_close(file);
  return false;
}

const void *elf_part(const ElfImage *file, uint64_t offset, uint64_t size) {
  return offset <= file->size && size <= file->size - offset ? file->bytes + offset : NULL;
}

const Elf64_Phdr *elf_segment(const ElfImage *file, unsigned index) {
  const Elf64_Ehdr *header = header_of(file);
  if (index >= header->e_phnum) return NULL;
  return elf_part(file, header->e_phoff + index * sizeof(Elf64_Phdr), sizeof(Elf64_Phdr));
}

const Elf64_Shdr *elf_section(const ElfImage *file, unsigned index) {
  const Elf64_Ehdr *header = header_of(file);
  if (index >= header->e_shnum) return NULL;
  return elf_part(file, header->e_shoff + index * sizeof(Elf64_Shdr), sizeof(Elf64_Shdr));
}

static bool has_text_at(const ElfImage *file, uint64_t offset, const char *text) {
  for (const char *next; (next = elf_part(file, offset++, 1)) && *next == *text; text++) {
    if (!*text) return true;
  }
  return false;
}

const Elf64_Shdr *elf_section_named(const ElfImage *file, const char *name) {
  const Elf64_Shdr *names = elf_section(file, header_of(file)->e_shstrndx), *section;
  for (unsigned i = 0; names && (section = elf_section(file, i)); i++) {
    if (section->sh_type != SHT_NOBITS &&
        has_text_at(file, names->sh_offset + section->sh_name, name)) {
      return section;
    }
  }
  return NULL;
}

bool elf_has_dwarf(const ElfImage *file) {
  return elf_section_named(file, ".debug_info") || elf_section_named(file, ".zdebug_info");
}

static uint64_t padded(uint64_t size) { return (size + 3) & ~(uint64_t)3; }

size_t elf_build_id(const ElfImage *file, const unsigned char **id) {
  const Elf64_Shdr *notes;
  for (unsigned i = 0; (notes = elf_section(file, i)); i++) {
    if (notes->sh_type != SHT_NOTE) continue;
    const Elf64_Nhdr *note;
    for (uint64_t at = notes->sh_offset;
         at - notes->sh_offset < notes->sh_size && (note = elf_part(file, at, sizeof *note));) {
      uint64_t name = at + sizeof *note, contents = name + padded(note->n_namesz);
      if (note->n_type == NT_GNU_BUILD_ID && has_text_at(file, name, "GNU") &&
          (*id = elf_part(file, contents, note->n_descsz))) {
        return note->n_descsz;
      }
      at = contents + padded(note->n_descsz);
    }
  }
  return 0;
}
