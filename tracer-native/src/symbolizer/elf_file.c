// SPDX-License-Identifier: GPL-2.0-or-later
// Opens an ELF file and describes its layout.
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "symbolizer.h"

static Elf *open_elf(int descriptor) {
  Elf *elf = descriptor < 0 ? NULL : elf_begin(descriptor, ELF_C_READ_MMAP, NULL);
  GElf_Ehdr header;
  if (elf && gelf_getehdr(elf, &header)) return elf;
  elf_end(elf);
  close(descriptor);
  return NULL;
}

static char *build_id(const ElfImage *file) {
  const unsigned char *bytes;
  size_t length = elf_build_id(file, &bytes);
  return hexadecimal(bytes, length);
}

static Elf *open_package(const char *binary) {
  char path[ELF_MAX_PATH + sizeof ".dwp"];
  snprintf(path, sizeof path, "%s.dwp", binary);
  return open_elf(open_unpacked(path));
}

bool open_files(Module *module, const char *path, const char *debug_root) {
  ElfImage file, debug;
  if (!(module->path = realpath(path, NULL)) || !elf_open(&file, path)) return false;
  module->build_id = build_id(&file);
  module->has_dwarf = elf_has_dwarf(&file);
  module->elf = module->debug = open_elf(open_unpacked(path));
  module->package = open_package(module->path);
  char found[ELF_MAX_PATH];
  if (elf_open_debug_file(&file, module->path, debug_root, &debug, found)) {
    Elf *separate = open_elf(open_unpacked(found));
    if (separate) module->debug = separate;
    module->debug_path = realpath(found, NULL);
    if (!module->package) module->package = open_package(found);
    module->has_dwarf = elf_has_dwarf(&debug);
    elf_close(&debug);
  } else {
    module->lacks_debug_file = !module->has_dwarf && elf_section_named(&file, ".gnu_debuglink");
  }
  if (!module->debug_path) module->debug_path = module->path;
  elf_close(&file);
  return module->elf;
}

static const char *section_name(Elf *elf, const GElf_Shdr *header) {
  size_t names;
  const char *name =
      elf_getshdrstrndx(elf, &names) ? NULL : elf_strptr(elf, names, header->sh_name);
  return name ? name : "";
}

Elf_Scn *section_named(Elf *elf, const char *name) {
  for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
    GElf_Shdr header;
    if (gelf_getshdr(section, &header) && header.sh_type != SHT_NOBITS &&
        !strcmp(section_name(elf, &header), name)) {
      return section;
    }
  }
  return NULL;
}

Elf_Scn *section_of_type(Elf *elf, unsigned type, GElf_Shdr *header) {
  for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
    if (gelf_getshdr(section, header) && header->sh_type == type) return section;
  }
  return NULL;
}

static void print_section(const char *name, uint64_t address, uint64_t size, uint64_t offset,
                          bool writable, bool executable) {
  begin_record("section");
  put_text(name);
  put_number(address);
  put_number(size);
  put_number(offset);
  put_text(executable ? "x" : writable ? "w" : "r");
  end_record();
}

static void print_sections(Elf *elf) {
  bool any = false;
  for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
    GElf_Shdr header;
    if (!gelf_getshdr(section, &header) || !header.sh_size) continue;
    if ((header.sh_flags & (SHF_ALLOC | SHF_TLS)) != SHF_ALLOC) continue;
    print_section(section_name(elf, &header), header.sh_addr, header.sh_size, header.sh_offset,
                  header.sh_flags & SHF_WRITE, header.sh_flags & SHF_EXECINSTR);
    any = true;
  }
  // A file whose section headers were removed still has segments.
  GElf_Phdr segment;
  for (int i = 0; !any && gelf_getphdr(elf, i, &segment); i++) {
    if (segment.p_type != PT_LOAD) continue;
    print_section("", segment.p_vaddr, segment.p_memsz, segment.p_offset, segment.p_flags & PF_W,
                  segment.p_flags & PF_X);
  }
}

// Finishes the file record, and adds the sections.
void print_layout(Module *module) {
  Elf *elf = module->elf;
  GElf_Ehdr file;
  gelf_getehdr(elf, &file);
  const char *soname = "";
  bool executable = file.e_type == ET_EXEC, needs_libraries = false;
  GElf_Shdr header;
  Elf_Data *dynamic = elf_getdata(section_of_type(elf, SHT_DYNAMIC, &header), NULL);
  GElf_Dyn entry;
  for (int i = 0; dynamic && gelf_getdyn(dynamic, i, &entry); i++) {
    if (entry.d_tag == DT_SONAME) soname = elf_strptr(elf, header.sh_link, entry.d_un.d_val);
    if (entry.d_tag == DT_NEEDED) needs_libraries = true;
    if (entry.d_tag == DT_FLAGS_1 && (entry.d_un.d_val & DF_1_PIE)) executable = true;
  }
  GElf_Phdr segment, thread_locals = {0};
  for (int i = 0; gelf_getphdr(elf, i, &segment); i++) {
    if (segment.p_type == PT_INTERP) needs_libraries = true;
    if (segment.p_type == PT_TLS) thread_locals = segment;
  }
  put_text(module->build_id);
  put_text(soname);
  put_number(executable);
  put_number(file.e_entry);
  put_number(module->has_symtab);
  put_number(needs_libraries);
  put_number(module->lacks_debug_file);
  put_number(module->has_dwarf);
  put_number(thread_locals.p_memsz);
  put_number(thread_locals.p_align);
  end_record();
  print_sections(elf);
}
