// SPDX-License-Identifier: GPL-2.0-or-later
// Symbol tables and dynamic relocations.
#include <string.h>

#include "symbolizer.h"

static bool read_table(Module *module, Elf *elf, unsigned table_type) {
  GElf_Shdr header;
  Elf_Data *table = elf_getdata(section_of_type(elf, table_type, &header), NULL);
  const char *object = "";
  GElf_Sym entry;
  for (int i = 1; table && gelf_getsym(table, i, &entry); i++) {
    const char *name = elf_strptr(elf, header.sh_link, entry.st_name);
    unsigned char type = GELF_ST_TYPE(entry.st_info), binding = GELF_ST_BIND(entry.st_info);
    if (type == STT_FILE) object = name ? name : "";
    if (type == STT_GNU_IFUNC) type = STT_FUNC;
    if (!name || !*name || (type != STT_FUNC && type != STT_OBJECT && type != STT_TLS)) continue;
    if (entry.st_shndx == SHN_UNDEF || entry.st_shndx == SHN_ABS) continue;
    PUSH(module->symbols, name, binding == STB_LOCAL ? object : "", entry.st_value, entry.st_size,
         type, binding);
  }
  return table != NULL;
}

// Of several names for one address, the public one is what a programmer knows.
static bool better_alias(const Symbol *a, const Symbol *b) {
  if (!a->size != !b->size) return a->size;
  size_t a_underscores = strspn(a->name, "_"), b_underscores = strspn(b->name, "_");
  if (a_underscores != b_underscores) return a_underscores < b_underscores;
  if ((a->binding == STB_LOCAL) != (b->binding == STB_LOCAL)) return b->binding == STB_LOCAL;
  return strcspn(a->name, "@") < strcspn(b->name, "@");
}

static void index_functions(Module *module) {
  Ranges all = {0}, *unique = &module->function_symbols;
  const Symbol *symbols = module->symbols.items;
  for (size_t i = 0; i < module->symbols.count; i++) {
    if (symbols[i].type != STT_FUNC) continue;
    PUSH(all, symbols[i].address, symbols[i].address + symbols[i].size, i);
  }
  sort_ranges(&all);
  for (size_t i = 0; i < all.count; i++) {
    Range range = all.items[i], *last = unique->count ? &unique->items[unique->count - 1] : NULL;
    if (last && last->low == range.low) {
      if (better_alias(&symbols[range.index], &symbols[last->index])) *last = range;
    } else if (!last || range.low >= last->high || range.high > range.low) {
      // A function without a size, as assembly often is, runs up to the next one.
      if (last && last->high == last->low) last->high = range.low;
      PUSH(*unique, range.low, range.high, range.index);
    }
  }
  free(all.items);
}

void load_symbols(Module *module) {
  module->has_symtab =
      read_table(module, module->debug, SHT_SYMTAB) || read_table(module, module->elf, SHT_SYMTAB);
  if (!module->has_symtab) read_table(module, module->elf, SHT_DYNSYM);
  index_functions(module);
}

static bool in_writable_segment(Elf *elf, uint64_t address) {
  GElf_Phdr segment;
  for (int i = 0; gelf_getphdr(elf, i, &segment); i++) {
    if (segment.p_type == PT_LOAD && address - segment.p_vaddr < segment.p_memsz) {
      return segment.p_flags & PF_W;
    }
  }
  return false;
}

// Virtual tables and type information are writable only while the loader relocates them.
static bool is_variable(const Module *module, const Symbol *symbol) {
  return symbol->size && strncmp(symbol->name, "_ZT", 3) &&
         in_writable_segment(module->elf, symbol->address);
}

void print_symbols(const Module *module, unsigned char type) {
  for (size_t i = 0; i < module->symbols.count; i++) {
    const Symbol *symbol = &module->symbols.items[i];
    if (symbol->type != type || (type == STT_OBJECT && !is_variable(module, symbol))) continue;
    begin_record("symbol");
    put_text(symbol->name);
    put_name(type == STT_FUNC ? "" : symbol->name);
    put_number(symbol->address);
    put_number(symbol->size);
    put_number(symbol->binding);
    put_text(symbol->object);
    end_record();
  }
}

// The library that a versioned dynamic symbol comes from, or "".
static const char *defining_library(Elf *elf, int symbol) {
  GElf_Shdr header;
  GElf_Versym version;
  Elf_Data *versions = elf_getdata(section_of_type(elf, SHT_GNU_versym, &header), NULL);
  Elf_Data *needs = elf_getdata(section_of_type(elf, SHT_GNU_verneed, &header), NULL);
  if (!versions || !needs || !gelf_getversym(versions, symbol, &version)) return "";
  GElf_Verneed need;
  for (int at = 0; gelf_getverneed(needs, at, &need); at += need.vn_next) {
    GElf_Vernaux aux;
    int aux_at = at + need.vn_aux;
    for (int i = 0; i < need.vn_cnt && gelf_getvernaux(needs, aux_at, &aux); i++) {
      if (aux.vna_other == version) return elf_strptr(elf, header.sh_link, need.vn_file);
      aux_at += aux.vna_next;
    }
    if ((int)need.vn_next <= 0) break;
  }
  return "";
}

static void print_relocation(const Module *module, const GElf_Rela *relocation, Elf_Data *symbols,
                             size_t names) {
  unsigned type = GELF_R_TYPE(relocation->r_info);
  int index = GELF_R_SYM(relocation->r_info);
  GElf_Sym symbol;
  const char *name = NULL;
  if (type == R_X86_64_IRELATIVE) {
    const Range *resolver = find_range(&module->function_symbols, relocation->r_addend);
    if (resolver) name = module->symbols.items[resolver->index].name;
  } else if (type == R_X86_64_COPY || type == R_X86_64_JUMP_SLOT || type == R_X86_64_GLOB_DAT) {
    if (gelf_getsym(symbols, index, &symbol)) name = elf_strptr(module->elf, names, symbol.st_name);
  }
  if (!name) return;
  begin_record(type == R_X86_64_COPY ? "copy" : "import");
  put_number(relocation->r_offset);
  if (type == R_X86_64_COPY) put_number(symbol.st_size);
  put_name(name);
  if (type == R_X86_64_COPY) put_text(defining_library(module->elf, index));
  end_record();
}

void print_relocations(const Module *module) {
  GElf_Shdr symbols_header = {0}, header;
  Elf_Data *symbols = elf_getdata(section_of_type(module->elf, SHT_DYNSYM, &symbols_header), NULL);
  for (Elf_Scn *section = NULL; (section = elf_nextscn(module->elf, section));) {
    if (!gelf_getshdr(section, &header) || header.sh_type != SHT_RELA) continue;
    Elf_Data *table = header.sh_flags & SHF_ALLOC ? elf_getdata(section, NULL) : NULL;
    GElf_Rela relocation;
    for (int i = 0; table && gelf_getrela(table, i, &relocation); i++) {
      print_relocation(module, &relocation, symbols, symbols_header.sh_link);
    }
  }
}
