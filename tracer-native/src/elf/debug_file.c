// SPDX-License-Identifier: GPL-2.0-or-later
// Finds a separate debug file, by build id or by .gnu_debuglink. Only local files are searched.
#include "image.h"

typedef struct {
  const ElfImage *file;
  uint32_t checksum;  // Of the debug file, as the link gives it.
  char *path;
  size_t length;  // ELF_MAX_PATH once the path is too long.
} Search;

static void append_part(Search *search, const char *text, size_t limit) {
  for (size_t i = 0; i < limit && text[i] && search->length < ELF_MAX_PATH; i++) {
    search->path[search->length++] = text[i];
  }
}

static void append(Search *search, const char *text) { append_part(search, text, ELF_MAX_PATH); }

static uint32_t checksum(const ElfImage *file) {
  uint32_t table[256];
  for (uint32_t i = 0; i < 256; i++) {
    table[i] = i;
    for (int bit = 0; bit < 8; bit++) table[i] = (table[i] >> 1) ^ (table[i] & 1 ? 0xedb88320 : 0);
  }
  uint32_t crc = ~0u;
  for (size_t i = 0; i < file->size; i++) crc = (crc >> 8) ^ table[(crc ^ file->bytes[i]) & 0xff];
  return ~crc;
}

// A debug file left over from another build would name the wrong lines.
static bool matches(const Search *search, const ElfImage *debug) {
  const unsigned char *id, *other;
  size_t length = elf_build_id(search->file, &id);
  if (!length) return checksum(debug) == search->checksum;
  if (elf_build_id(debug, &other) != length) return false;
  while (length && id[length - 1] == other[length - 1]) length--;
  return !length;
}

// Tries the path that has been put together, and starts a new one.
static bool try_path(Search *search, ElfImage *debug) {
  size_t length = search->length;
  search->length = 0;
  if (length == ELF_MAX_PATH) return false;
  search->path[length] = '\0';
  if (!elf_open(debug, search->path)) return false;
  if ((elf_has_dwarf(debug) || elf_section_named(debug, ".symtab")) && matches(search, debug)) {
    return true;
  }
  elf_close(debug);
  return false;
}

static bool by_build_id(Search *search, const char *debug_root, ElfImage *debug) {
  static const char DIGITS[] = "0123456789abcdef";
  const unsigned char *id;
  size_t length = elf_build_id(search->file, &id);
  if (!length) return false;
  append(search, debug_root);
  append(search, "/.build-id/");
  for (size_t i = 0; i < length; i++) {
    append_part(search, &DIGITS[id[i] >> 4], 1);
    append_part(search, &DIGITS[id[i] & 15], 1);
    if (i == 0) append(search, "/");
  }
  append(search, ".debug");
  return try_path(search, debug);
}

// The section holds a file name, padding, and the checksum.
static bool by_link(Search *search, const char *path, const char *debug_root, ElfImage *debug) {
  const Elf64_Shdr *section = elf_section_named(search->file, ".gnu_debuglink");
  const char *link = section ? elf_part(search->file, section->sh_offset, section->sh_size) : NULL;
  if (!link || section->sh_size <= sizeof search->checksum) return false;
  size_t name_bytes = section->sh_size - sizeof search->checksum, folder_bytes = 0;
  search->checksum = *(const uint32_t *)(link + name_bytes);
  for (size_t i = 0; path[i]; i++) {
    if (path[i] == '/') folder_bytes = i + 1;
  }
  enum { BESIDE, IN_DEBUG_FOLDER, UNDER_ROOT, PLACES };
  for (int place = BESIDE; place < PLACES; place++) {
    if (place == UNDER_ROOT) append(search, debug_root);
    append_part(search, path, folder_bytes);
    if (place == IN_DEBUG_FOLDER) append(search, ".debug/");
    append_part(search, link, name_bytes);
    if (try_path(search, debug)) return true;
  }
  return false;
}

bool elf_open_debug_file(const ElfImage *file, const char *path, const char *debug_root,
                         ElfImage *debug, char found[ELF_MAX_PATH]) {
  Search search = {.file = file, .path = found};
  return !elf_has_dwarf(file) &&
         (by_build_id(&search, debug_root, debug) || by_link(&search, path, debug_root, debug));
}
