// SPDX-License-Identifier: GPL-2.0-or-later
// Takes a unit out of a DWARF package (.dwp), which elfutils before 0.191 cannot read, and makes
// the .dwo file that it came from. Section 7.3.5 of the DWARF 5 standard describes the index.
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "symbolizer.h"

// The first six are the numbers by which the index names its columns.
enum { INFO = 1, ABBREV = 3, LINE = 4, LOCATIONS = 5, STRING_OFFSETS = 6, RANGES = 8 };
enum { STRINGS = 9, NAMES = 10, SECTIONS = 11 };

typedef struct {
  const char *name, *bytes;
  size_t size;
} Piece;

typedef struct {
  uint32_t version, columns, units, slots;
} IndexHeader;

static const char *name_of_column(uint32_t column, bool dwarf5) {
  switch (column) {
    case INFO:
      return ".debug_info.dwo";
    case ABBREV:
      return ".debug_abbrev.dwo";
    case LINE:
      return ".debug_line.dwo";
    case LOCATIONS:
      return dwarf5 ? ".debug_loclists.dwo" : ".debug_loc.dwo";
    case STRING_OFFSETS:
      return ".debug_str_offsets.dwo";
    case RANGES:
      return dwarf5 ? ".debug_rnglists.dwo" : NULL;
    default:
      return NULL;
  }
}

static Piece whole_section(Elf *package, const char *name) {
  Elf_Scn *section = name ? section_named(package, name) : NULL;
  GElf_Shdr header;
  if (gelf_getshdr(section, &header) && (header.sh_flags & SHF_COMPRESSED)) {
    elf_compress(section, 0, 0);
  }
  Elf_Data *data = elf_getdata(section, NULL);
  return data && data->d_buf ? (Piece){name, data->d_buf, data->d_size} : (Piece){0};
}

// Finds the unit's share of each section, and gives the index's version; or 0.
static uint32_t find_pieces(Elf *package, uint64_t id, Piece pieces[SECTIONS]) {
  Piece index = whole_section(package, ".debug_cu_index");
  const IndexHeader *header = (const IndexHeader *)index.bytes;
  if (index.size < sizeof *header || header->columns > SECTIONS) return 0;
  size_t cells = (size_t)header->units * header->columns;
  if (index.size - sizeof *header < 12ul * header->slots + 4 * header->columns + 8 * cells)
    return 0;
  const uint64_t *ids = (const uint64_t *)(header + 1);
  const uint32_t *rows = (const uint32_t *)(ids + header->slots), *columns = rows + header->slots;
  uint32_t row = 0;
  for (uint32_t slot = 0; slot < header->slots && !row; slot++) {
    if (ids[slot] == id) row = rows[slot];
  }
  if (!row || row > header->units) return 0;
  const uint32_t *offsets = columns + (size_t)row * header->columns, *sizes = offsets + cells;
  for (uint32_t i = 0; i < header->columns; i++) {
    Piece all = whole_section(package, name_of_column(columns[i], header->version == 5));
    if (all.size && sizes[i] && (size_t)offsets[i] + sizes[i] <= all.size) {
      pieces[columns[i]] = (Piece){all.name, all.bytes + offsets[i], sizes[i]};
    }
  }
  return header->version;
}

// All units share one table of strings. A copy of it for each would fill the memory.
static void keep_own_strings(Piece all, uint32_t version, Piece *offsets, Piece *strings) {
  uint32_t *table = must_have(malloc(offsets->size + 1));
  if (offsets->size) memcpy(table, offsets->bytes, offsets->size);
  char *text;
  FILE *out = must_have(open_memstream(&text, &strings->size));
  size_t header_words = version == 5 ? 2 : 0;
  for (size_t i = header_words; i < offsets->size / sizeof *table; i++) {
    size_t old = table[i];
    table[i] = ftell(out);
    if (old < all.size) fwrite(all.bytes + old, 1, strnlen(all.bytes + old, all.size - old), out);
    fputc('\0', out);
  }
  fclose(out);
  offsets->bytes = (const char *)table;
  strings->name = all.name;
  strings->bytes = text;
}

static bool write_elf(int file, Piece pieces[SECTIONS]) {
  char names[256] = "";
  Elf64_Shdr sections[SECTIONS] = {0};
  Elf64_Ehdr header = {
      .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
      .e_type = ET_REL,
      .e_machine = EM_X86_64,
      .e_version = EV_CURRENT,
      .e_shoff = sizeof header,
      .e_ehsize = sizeof header,
      .e_shentsize = sizeof *sections,
      .e_shnum = SECTIONS,
      .e_shstrndx = NAMES};
  pieces[NAMES] = (Piece){".shstrtab", names, sizeof names};
  size_t offset = sizeof header + sizeof sections;
  char *name = names + 1;
  for (int i = 1; i < SECTIONS; i++) {
    if (!pieces[i].name) continue;
    sections[i] = (Elf64_Shdr){.sh_name = name - names,
                               .sh_type = i == NAMES ? SHT_STRTAB : SHT_PROGBITS,
                               .sh_offset = offset,
                               .sh_size = pieces[i].size,
                               .sh_addralign = 1};
    name = stpcpy(name, pieces[i].name) + 1;
    offset += pieces[i].size;
  }
  bool done = write_all(file, &header, sizeof header) && write_all(file, sections, sizeof sections);
  for (int i = 1; done && i < SECTIONS; i++) {
    done = !pieces[i].name || write_all(file, pieces[i].bytes, pieces[i].size);
  }
  return done;
}

int open_packaged_unit(Elf *package, uint64_t id) {
  Piece pieces[SECTIONS] = {0};
  uint32_t version = find_pieces(package, id, pieces);
  if (!version) return -1;
  keep_own_strings(whole_section(package, ".debug_str.dwo"), version, &pieces[STRING_OFFSETS],
                   &pieces[STRINGS]);
  int file = memfd_create("unit", MFD_CLOEXEC);
  if (!write_elf(file, pieces)) {
    close(file);
    file = -1;
  }
  free((void *)pieces[STRING_OFFSETS].bytes);
  free((void *)pieces[STRINGS].bytes);
  return file;
}
