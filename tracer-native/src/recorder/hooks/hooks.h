// SPDX-License-Identifier: GPL-2.0-or-later
// The table of functions to watch, which the Java class HookTable writes.
#pragma once

#include "ring/protocol.h"

typedef struct {
  StringShape shape;
  UInt character_bytes;
  ArgumentSource bound;
} StringRoutine;

typedef struct Hook {
  UInt code;  // of the trace format's Hook
  HookRole role;
  HookScope scope;
  AllocatorRole allocation;
  UInt constant;
  ArgumentSource arguments[HOOK_ARGUMENTS];
  ResultRule result;
  Convention convention;
  StringRoutine string;
  const HChar *name;

  UInt rank;          // of two hooks for one address, the lower rank wins
  struct Hook *next;  // with the same hash
} Hook;

static inline Bool hook_bounds_interest(const Hook *hook) {
  return hook->role >= ROLE_INTEREST_WITHIN;
}

void hooks_load(void);
Bool hooks_limit_interest(void);
const Hook *hooks_allocator_work(void);
const Hook *hooks_cookie_callback(void);

// Calls back with each hook that a symbol matches. The name may end in a version.
void hooks_match(const HChar *symbol, void (*found)(const Hook *, void *), void *context);
