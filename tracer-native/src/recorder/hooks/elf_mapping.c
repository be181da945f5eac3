// SPDX-License-Identifier: GPL-2.0-or-later
// Maps ELF files into Valgrind's own part of the address space.
#include "../../elf/image.h"
#include "core.h"

bool elf_map(ElfImage *file, const char *path) {
  Int fd = VG_(fd_open)(path, VKI_O_RDONLY | VKI_O_NONBLOCK, 0);
  if (fd < 0) return false;
  struct vg_stat status;
  file->bytes = NULL;
  if (VG_(fstat)(fd, &status) == 0 && status.size > 0) {
    file->size = status.size;
    SysRes map = VG_(am_mmap_file_float_valgrind)(VG_PGROUNDUP(file->size), VKI_PROT_READ, fd, 0);
    if (!sr_isError(map)) file->bytes = (const UChar *)sr_Res(map);
  }
  VG_(close)(fd);
  return file->bytes != NULL;
}

void elf_close(ElfImage *file) {
  VG_(am_munmap_valgrind)((Addr)file->bytes, VG_PGROUNDUP(file->size));
}
