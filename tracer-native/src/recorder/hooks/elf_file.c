// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/elf_file.h"

#include <elf.h>

enum { MAX_BUILD_ID = 64 };

static const void *part(const ElfFile *file, ULong offset, ULong size) {
  return offset <= file->size && size <= file->size - offset ? file->bytes + offset : NULL;
}

static const Elf64_Ehdr *header_of(const ElfFile *file) { return (const Elf64_Ehdr *)file->bytes; }

static const Elf64_Phdr *segment(const ElfFile *file, UInt index) {
  const Elf64_Ehdr *header = header_of(file);
  if (index >= header->e_phnum) return NULL;
  return part(file, header->e_phoff + index * sizeof(Elf64_Phdr), sizeof(Elf64_Phdr));
}

static const Elf64_Shdr *section(const ElfFile *file, UInt index) {
  const Elf64_Ehdr *header = header_of(file);
  if (index >= header->e_shnum) return NULL;
  return part(file, header->e_shoff + index * sizeof(Elf64_Shdr), sizeof(Elf64_Shdr));
}

static Bool is_elf(const Elf64_Ehdr *header) {
  return VG_(memcmp)(header->e_ident, ELFMAG, SELFMAG) == 0;
}

static Bool is_x86_64(const Elf64_Ehdr *header) {
  return header->e_ident[EI_CLASS] == ELFCLASS64 && header->e_machine == EM_X86_64;
}

Bool elf_open(ElfFile *file, const HChar *path) {
  Int fd = VG_(fd_open)(path, VKI_O_RDONLY | VKI_O_NONBLOCK, 0);
  if (fd < 0) return False;
  struct vg_stat status;
  file->bytes = NULL;
  if (VG_(fstat)(fd, &status) == 0 && status.size >= (Long)sizeof(Elf64_Ehdr)) {
    file->size = status.size;
    SysRes map = VG_(am_mmap_file_float_valgrind)(VG_PGROUNDUP(file->size), VKI_PROT_READ, fd, 0);
    if (!sr_isError(map)) file->bytes = (const UChar *)sr_Res(map);
  }
  VG_(close)(fd);
  if (!file->bytes) return False;
  if (is_elf(header_of(file)) && is_x86_64(header_of(file))) return True;
  elf_close(file);
  return False;
}

void elf_close(ElfFile *file) {
  VG_(am_munmap_valgrind)((Addr)file->bytes, VG_PGROUNDUP(file->size));
}

Bool elf_is_foreign(const HChar *path) {
  Int fd = VG_(fd_open)(path, VKI_O_RDONLY | VKI_O_NONBLOCK, 0);
  if (fd < 0) return False;
  Elf64_Ehdr header;
  Bool whole = VG_(read)(fd, &header, sizeof header) == sizeof header;
  VG_(close)(fd);
  return whole && is_elf(&header) && !is_x86_64(&header);
}

Bool elf_open_debug_file(const ElfFile *file, ElfFile *debug) {
  const Elf64_Shdr *notes;
  for (UInt i = 0; (notes = section(file, i)); i++) {
    const Elf64_Nhdr *note = part(file, notes->sh_offset, sizeof *note);
    if (notes->sh_type != SHT_NOTE || !note || note->n_type != NT_GNU_BUILD_ID) continue;
    const UChar *id = part(file, notes->sh_offset + sizeof *note + sizeof "GNU", note->n_descsz);
    if (!id || note->n_namesz != sizeof "GNU" || note->n_descsz > MAX_BUILD_ID) continue;
    HChar path[64 + 2 * MAX_BUILD_ID];
    HChar *end = path + VG_(sprintf)(path, "/usr/lib/debug/.build-id/");
    for (UInt at = 0; at < note->n_descsz; at++) {
      end += VG_(sprintf)(end, at == 0 ? "%02x/" : "%02x", id[at]);
    }
    VG_(strcpy)(end, ".debug");
    return elf_open(debug, path);
  }
  return False;
}

Bool elf_find_code(const ElfFile *file, ULong offset, Addr *low, Addr *high, Addr *address) {
  const Elf64_Phdr *load;
  for (UInt i = 0; (load = segment(file, i)); i++) {
    if (load->p_type == PT_LOAD && (load->p_flags & PF_X) &&
        offset - load->p_offset < load->p_filesz) {
      *low = load->p_vaddr;
      *high = load->p_vaddr + load->p_memsz;
      *address = load->p_vaddr + offset - load->p_offset;
      return True;
    }
  }
  return False;
}

static void visit_table(const ElfFile *file, const Elf64_Shdr *table, FunctionVisitor visit,
                        void *context) {
  const Elf64_Shdr *strings = section(file, table->sh_link);
  if (!strings || strings->sh_size == 0) return;
  const HChar *names = part(file, strings->sh_offset, strings->sh_size);
  const Elf64_Sym *symbols = part(file, table->sh_offset, table->sh_size);
  if (!names || !symbols || names[strings->sh_size - 1] != 0) return;
  for (SizeT i = 0; i < table->sh_size / sizeof *symbols; i++) {
    const Elf64_Sym *symbol = &symbols[i];
    UInt type = ELF64_ST_TYPE(symbol->st_info);
    if ((type == STT_FUNC || type == STT_GNU_IFUNC) && symbol->st_shndx != SHN_UNDEF &&
        symbol->st_name < strings->sh_size) {
      visit(names + symbol->st_name, symbol->st_value, type == STT_GNU_IFUNC, context);
    }
  }
}

void elf_visit_functions(const ElfFile *file, FunctionVisitor visit, void *context) {
  const Elf64_Shdr *table;
  for (UInt i = 0; (table = section(file, i)); i++) {
    if (table->sh_type == SHT_SYMTAB || table->sh_type == SHT_DYNSYM) {
      visit_table(file, table, visit, context);
    }
  }
}
