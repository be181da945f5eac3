// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/allocator_work.h"

#include "hooks/modules.h"

enum { MAX_KEYS = 1024 };

static Addr destructors[MAX_KEYS];

void allocator_work_key_created(Addr key, Addr destructor) {
  if (is_readable(key, sizeof(UInt)) && *(UInt *)key < MAX_KEYS) {
    destructors[*(UInt *)key] = destructor;
  }
}

void allocator_work_arranged(const Hook *arranging, ULong first_argument, ULong third_argument) {
  Addr function = 0;
  switch (arranging->allocation) {
    case SETS_KEY:
      function = (UInt)first_argument < MAX_KEYS ? destructors[(UInt)first_argument] : 0;
      break;
    case DEFERS_FIRST:
      function = first_argument;
      break;
    case STARTS_THIRD:
      function = third_argument;
      break;
    default:
      break;
  }
  // A key's destructor may be free itself.
  const Hook *work = hooks_allocator_work();
  if (function && work && !module_entry_at(function)) module_hook_resolved(function, work);
}
