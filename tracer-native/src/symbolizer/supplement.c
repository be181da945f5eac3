// SPDX-License-Identifier: GPL-2.0-or-later
// Joins the supplementary file, into which dwz moves what several binaries have in common.
#include <string.h>
#include <unistd.h>

#include "symbolizer.h"

// A link gives a path and an id. DWARF 5 has a version and a flag before them, and the id's length
// between them.
typedef struct {
  const char *path;
  const unsigned char *id;
  size_t id_bytes;
} Link;

enum { STANDARD_HEADER_BYTES = 3 };

static Elf_Data *data_of(Elf *elf, const char *section) {
  Elf_Data *data = elf_getdata(section_named(elf, section), NULL);
  return data && data->d_buf ? data : NULL;
}

static bool read_link(const Elf_Data *data, bool standard, Link *link) {
  size_t skipped = standard ? STANDARD_HEADER_BYTES : 0;
  if (!data || data->d_size <= skipped) return false;
  const unsigned char *end = (unsigned char *)data->d_buf + data->d_size;
  link->path = (char *)data->d_buf + skipped;
  const unsigned char *nul = memchr(link->path, 0, data->d_size - skipped);
  if (!nul || end - nul <= 1 + standard) return false;
  link->id = nul + 1 + standard;
  link->id_bytes = end - link->id;
  return true;
}

static bool has_id(Elf *elf, const Link *wanted) {
  Link own;
  if (!read_link(data_of(elf, ".debug_sup"), true, &own)) {
    own.id_bytes = dwelf_elf_gnu_build_id(elf, (const void **)&own.id);
  }
  return own.id_bytes == wanted->id_bytes && !memcmp(own.id, wanted->id, own.id_bytes);
}

static Dwarf *open_in(const char *folder, int folder_bytes, const char *name, const Link *link) {
  char path[2 * ELF_MAX_PATH];
  snprintf(path, sizeof path, "%.*s%s", folder_bytes, folder, name);
  int file = open_unpacked(path);
  Dwarf *dwarf = file < 0 ? NULL : dwarf_begin(file, DWARF_C_READ);
  if (dwarf && has_id(dwarf_getelf(dwarf), link)) return dwarf;
  dwarf_end(dwarf);
  close(file);
  return NULL;
}

static Dwarf *open_beside(const char *neighbour, const char *name, const Link *link) {
  return open_in(neighbour, *name == '/' ? 0 : basename(neighbour) - neighbour, name, link);
}

static Dwarf *find(const Module *module, const char *debug_root, const Link *link) {
  Dwarf *found = open_beside(module->debug_path, link->path, link);
  if (!found) found = open_beside(module->debug_path, basename(link->path), link);
  if (!found) found = open_beside(module->path, basename(link->path), link);
  if (found) return found;
  char *id = hexadecimal(link->id, link->id_bytes), name[ELF_MAX_PATH];
  snprintf(name, sizeof name, "/.build-id/%.2s/%s.debug", id, id + 2);
  free(id);
  return open_in(debug_root, strlen(debug_root), name, link);
}

static uint64_t take_number(const Elf_Data *data, size_t *at) {
  uint64_t number = 0;
  for (unsigned shift = 0; *at < data->d_size; shift += 7) {
    unsigned char byte = ((unsigned char *)data->d_buf)[(*at)++];
    if (shift < 64) number |= (uint64_t)(byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return number;
}

// Copies the abbreviations from `at` to the end of their table.
static void copy_table(const Elf_Data *data, size_t at, FILE *out) {
  static const char gnu_form[] = {(char)(DW_FORM_GNU_ref_alt | 0x80), DW_FORM_GNU_ref_alt >> 7};
  size_t copied = at;
  while (take_number(data, &at)) {
    take_number(data, &at);  // the tag
    take_number(data, &at);  // whether it has children
    for (uint64_t form = 1; form;) {
      take_number(data, &at);  // the attribute
      size_t form_at = at;
      form = take_number(data, &at);
      if (form == DW_FORM_implicit_const) take_number(data, &at);
      if (form != DW_FORM_ref_sup4) continue;
      fwrite((char *)data->d_buf + copied, 1, form_at - copied, out);
      fwrite(gnu_form, 1, sizeof gnu_form, out);
      copied = at;
    }
  }
  fwrite((char *)data->d_buf + copied, 1, at - copied, out);
}

// libdw looks for the target of DWARF 5's reference in the wrong file, so each unit gets a copy of
// its abbreviations that has GNU's form instead. dwz writes only 32-bit units.
static void use_gnu_references(Dwarf *dwarf) {
  Elf_Data *units = data_of(dwarf_getelf(dwarf), ".debug_info");
  Elf_Data *tables = data_of(dwarf_getelf(dwarf), ".debug_abbrev");
  if (!units || !tables) return;
  char *new_units = memcpy(must_have(malloc(units->d_size)), units->d_buf, units->d_size);
  char *new_tables;
  size_t size;
  FILE *out = must_have(open_memstream(&new_tables, &size));
  fwrite(tables->d_buf, 1, tables->d_size, out);
  Dwarf_Off next, table;
  Dwarf_Half version;
  for (Dwarf_Off at = 0;
       !dwarf_next_unit(dwarf, at, &next, NULL, &version, &table, NULL, NULL, NULL, NULL);
       at = next) {
    uint32_t place = ftell(out);
    if (table >= tables->d_size) break;
    memcpy(new_units + at + (version >= 5 ? 8 : 6), &place, sizeof place);
    copy_table(tables, table, out);
  }
  fclose(out);
  units->d_buf = new_units;
  tables->d_buf = new_tables;
  tables->d_size = size;
}

bool join_supplement(Module *module, const char *debug_root) {
  Link link;
  bool standard = read_link(data_of(module->debug, ".debug_sup"), true, &link);
  if (!standard && !read_link(data_of(module->debug, ".gnu_debugaltlink"), false, &link)) {
    return true;
  }
  if (standard) use_gnu_references(module->dwarf);
  Dwarf *supplement = find(module, debug_root, &link);
  if (supplement) dwarf_setalt(module->dwarf, supplement);
  return supplement;
}
