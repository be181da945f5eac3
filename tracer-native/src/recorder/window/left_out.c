// SPDX-License-Identifier: GPL-2.0-or-later
#include "window/left_out.h"

#include "ring/ring.h"
#include "schedule/turns.h"
#include "window/window.h"

enum { LARGEST_BUDGET = 16384, MAX_FRAMES = 2 * LARGEST_BUDGET, FRAMES_PER_RECORD = 256 };

Marker left_out_frames[MAX_FRAMES + 2];
Marker *left_out_top = left_out_frames;
ULong left_out_jump;
Long left_out_budget;

static Long counted_at;  // a reading of the budget
static ULong unreported;

void left_out_count(void) {
  ULong instructions = counted_at - left_out_budget;
  counted_at = left_out_budget;
  turn_count += instructions;
  window_clock += instructions;
  unreported += instructions;
}

void left_out_grant(ULong instructions) {
  counted_at = left_out_budget = MIN(instructions, LARGEST_BUDGET);
}

Bool left_out_is_deep(void) { return left_out_top - left_out_frames >= LARGEST_BUDGET; }

void left_out_catch_up(void) {
  left_out_count();
  if (!unreported) return;
  ring_record(RECORD_LEFT_OUT, 1)[0] = unreported;
  unreported = 0;
  if (left_out_frames[0].head) {
    // Deeper frames end first, so that the return is seen in the function that it leaves.
    ULong *deeper = ring_record(RECORD_BLOCKS, 2);
    deeper[0] = left_out_frames[0].head;
    deeper[1] = left_out_frames[0].return_address_slot - 1;
  }
  const Marker *next = left_out_frames + !left_out_frames[0].head;
  for (UInt count; (count = MIN(left_out_top + 1 - next, FRAMES_PER_RECORD)); next += count) {
    SizeT bytes = count * sizeof *next;
    VG_(memcpy)(ring_record(RECORD_BLOCKS, bytes / sizeof(ULong)), next, bytes);
  }
  if (left_out_jump) ring_record(RECORD_BLOCKS, 1)[0] = left_out_jump;
  left_out_frames[0].head = left_out_jump = 0;
  left_out_top = left_out_frames;
}
