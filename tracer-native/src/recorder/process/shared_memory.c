// SPDX-License-Identifier: GPL-2.0-or-later
#include "process/shared_memory.h"

#include "pub_tool_rangemap.h"

static RangeMap *shared;  // NULL until there is any

static void note_mapping(Addr start, SizeT length, Bool is_shared) {
  if (!shared && is_shared) {
    shared = VG_(newRangeMap)(VG_(malloc), "faultline.shared", VG_(free), False);
  }
  if (shared) VG_(bindRangeMap)(shared, start, start + VG_PGROUNDUP(length) - 1, is_shared);
}

static Bool was_mapped_shared(Addr address) {
  UWord first, last, is_shared = False;
  if (shared) VG_(lookupRangeMap)(&first, &last, &is_shared, shared, address);
  return is_shared;
}

void shared_memory_after_call(UInt number, const UWord *arguments, Addr result) {
  if (number == __NR_mmap) note_mapping(result, arguments[1], arguments[3] & VKI_MAP_SHARED);
  if (number == __NR_mremap) note_mapping(result, arguments[2], was_mapped_shared(arguments[0]));
}

Bool memory_is_shared(Addr address) {
  const NSegment *segment = VG_(am_find_nsegment)(address);
  return was_mapped_shared(address) || (segment && segment->kind == SkShmC);
}
