// SPDX-License-Identifier: GPL-2.0-or-later
// Opens and maps files, for the code in src/elf too.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "symbolizer.h"

// A named pipe in a file's place must not block.
int open_to_read(const char *path) {
  return openat(AT_FDCWD, path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
}

bool elf_map(ElfImage *file, const char *path) {
  int descriptor = open_to_read(path);
  struct stat status;
  if (descriptor < 0) return false;
  file->size = fstat(descriptor, &status) ? 0 : status.st_size;
  file->bytes = mmap(NULL, file->size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  close(descriptor);
  return file->bytes != MAP_FAILED;
}

void elf_close(ElfImage *file) { munmap((void *)file->bytes, file->size); }
