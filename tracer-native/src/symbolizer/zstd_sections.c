// SPDX-License-Identifier: GPL-2.0-or-later
// Unpacks sections that are compressed with zstd, which elfutils before 0.189 cannot read.
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <zstd.h>

#include "symbolizer.h"

enum { COMPRESSED_WITH_ZSTD = 2 };

static const Elf64_Chdr *zstd_header(const ElfImage *file, const Elf64_Shdr *section) {
  if (!(section->sh_flags & SHF_COMPRESSED) || section->sh_size < sizeof(Elf64_Chdr)) return NULL;
  const Elf64_Chdr *header = elf_part(file, section->sh_offset, section->sh_size);
  return header && header->ch_type == COMPRESSED_WITH_ZSTD ? header : NULL;
}

// Appends a section's contents to the copy, and points its header there.
static bool unpack(int copy, const ElfImage *file, const Elf64_Shdr *section) {
  const Elf64_Chdr *packed = zstd_header(file, section);
  Elf64_Shdr header = *section;
  header.sh_flags &= ~SHF_COMPRESSED;
  header.sh_offset = lseek(copy, 0, SEEK_END);
  header.sh_size = packed->ch_size;
  header.sh_addralign = 1;
  void *contents = malloc(header.sh_size);
  bool done = contents &&
              ZSTD_decompress(contents, header.sh_size, packed + 1,
                              section->sh_size - sizeof *packed) == header.sh_size &&
              write_all(copy, contents, header.sh_size) &&
              lseek(copy, (const unsigned char *)section - file->bytes, SEEK_SET) >= 0 &&
              write_all(copy, &header, sizeof header);
  free(contents);
  return done;
}

int open_unpacked(const char *path) {
  ElfImage file;
  if (!elf_open(&file, path)) return -1;
  int copy = -1;
  bool whole = true;
  const Elf64_Shdr *section;
  for (unsigned i = 0; whole && (section = elf_section(&file, i)); i++) {
    if (!zstd_header(&file, section)) continue;
    if (copy < 0) {
      copy = memfd_create("unpacked", MFD_CLOEXEC);
      whole = write_all(copy, file.bytes, file.size);
    }
    whole = whole && unpack(copy, &file, section);
  }
  elf_close(&file);
  if (whole && copy >= 0) return copy;
  close(copy);
  return open_to_read(path);
}
