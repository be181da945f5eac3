// SPDX-License-Identifier: GPL-2.0-or-later
// Finds the rest of a unit that was compiled with -gsplit-dwarf.
//
// libdw joins a skeleton only to a .dwo file that it has opened itself, and has no callback for
// finding one. So this program defines open(), which libdw then calls in place of the C library's.
#undef _FORTIFY_SOURCE
#include <fcntl.h>
#include <string.h>

#include "symbolizer.h"

static const Module *searching;
static uint64_t wanted_id;

static int open_beside(const char *binary, const char *path) {
  char *candidate;
  int folder_length = basename(binary) - binary;
  if (asprintf(&candidate, "%.*s%s", folder_length, binary, basename(path)) < 0) return -1;
  int file = open_unpacked(candidate);
  free(candidate);
  return file;
}

// This program never creates a file, so there is no mode to pass on.
int open(const char *path, int flags, ...) {
  (void)flags;
  const char *ending = strrchr(path, '.');
  if (!searching || !ending || strcmp(ending, ".dwo")) return open_to_read(path);
  int file = searching->package ? open_packaged_unit(searching->package, wanted_id) : -1;
  if (file < 0) file = open_unpacked(path);
  return file < 0 ? open_beside(searching->path, path) : file;
}

int open64(const char *path, int flags, ...) { return open(path, flags); }

bool find_split_unit(const Module *module, Dwarf_CU *skeleton, Dwarf_Die *root) {
  Dwarf_Die split = {0};
  if (dwarf_cu_info(skeleton, NULL, NULL, NULL, NULL, &wanted_id, NULL, NULL)) return false;
  searching = module;
  dwarf_cu_info(skeleton, NULL, NULL, NULL, &split, NULL, NULL, NULL);
  searching = NULL;
  if (split.addr) *root = split;
  return split.addr;
}
