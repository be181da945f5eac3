// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/elf_file.h"

Bool elf_is_foreign(const HChar *path) {
  Int fd = VG_(fd_open)(path, VKI_O_RDONLY | VKI_O_NONBLOCK, 0);
  if (fd < 0) return False;
  Elf64_Ehdr header;
  Bool whole = VG_(read)(fd, &header, sizeof header) == sizeof header;
  VG_(close)(fd);
  return whole && elf_has_magic(&header) && !elf_is_x86_64(&header);
}

Bool elf_find_code(const ElfImage *file, ULong offset, Addr *low, Addr *high, Addr *address) {
  const Elf64_Phdr *load;
  for (UInt i = 0; (load = elf_segment(file, i)); i++) {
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

static void visit_table(const ElfImage *file, const Elf64_Shdr *table, FunctionVisitor visit,
                        void *context) {
  const Elf64_Shdr *strings = elf_section(file, table->sh_link);
  if (!strings || strings->sh_size == 0) return;
  const HChar *names = elf_part(file, strings->sh_offset, strings->sh_size);
  const Elf64_Sym *symbols = elf_part(file, table->sh_offset, table->sh_size);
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

void elf_visit_functions(const ElfImage *file, FunctionVisitor visit, void *context) {
  const Elf64_Shdr *table;
  for (UInt i = 0; (table = elf_section(file, i)); i++) {
    if (table->sh_type == SHT_SYMTAB || table->sh_type == SHT_DYNSYM) {
      visit_table(file, table, visit, context);
    }
  }
}
