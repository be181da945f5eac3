// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/requests.h"

#include "hooks/calls.h"
#include "ring/threads.h"

enum { LONGEST_NAME = 64 };

// These two say only that a macro is not implemented, and give its name.
static Bool carries_name(const HChar *request) {
  return VG_STREQ(request, "request HG 288") || VG_STREQ(request, "request DR 9");
}

// A request's number starts with two letters for its tool. No symbol has a blank, so the table of
// hooks can name requests too. The program gets the answer that it would get without Valgrind.
static Bool on_request(ThreadId tid, UWord *words, UWord *answer UNUSED) {
  HChar name[LONGEST_NAME];
  VG_(snprintf)
  (name, sizeof name, "request %c%c %u", (HChar)(words[0] >> 24), (HChar)(words[0] >> 16),
   (UInt)(UShort)words[0]);
  if (carries_name(name) && string_size(words[1], ~0UL)) {
    VG_(snprintf)(name, sizeof name, "request %s", (const HChar *)words[1]);
  }
  thread_switch(tid);
  calls_annotate(name, (const ULong *)words + 1);
  return False;
}

void requests_init(void) { VG_(needs_client_requests)(on_request); }
