// SPDX-License-Identifier: GPL-2.0-or-later
#include "window/left_out.h"

#include "ring/ring.h"
#include "schedule/turns.h"
#include "window/window.h"

enum { LARGEST_BUDGET = 16384, MAX_FRAMES = 2 * LARGEST_BUDGET };

Marker left_out_frames[MAX_FRAMES + 2];
Marker *left_out_top = left_out_frames;
ULong left_out_jump;
Long left_out_budget;

static Long counted_at;  // a reading of the budget
static ULong unreported;
static ULong caught_up_at;  // a reading of `unreported`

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

static void append(Marker marker) { *(Marker *)ring_block(2) = marker; }

void left_out_report(void) {
  if (unreported) ring_record(RECORD_LEFT_OUT, 1)[0] = unreported;
  unreported = caught_up_at = 0;
}

void left_out_catch_up(void) {
  left_out_count();
  if (unreported == caught_up_at) return;
  caught_up_at = unreported;
  // Only in a gap does it matter just when they ran.
  if (window_detail == DETAIL_GAP) left_out_report();
  if (window_detail == DETAIL_NONE) return;
  Marker returned = left_out_frames[0];
  if (returned.head) {
    // Deeper frames end first, so that the return is seen in the function that it leaves.
    append((Marker){returned.head, returned.return_address_slot - 1});
    append(returned);
  }
  for (const Marker *call = left_out_frames + 1; call <= left_out_top; call++) append(*call);
  if (left_out_jump) *ring_block(1) = left_out_jump;
  left_out_frames[0].head = left_out_jump = 0;
  left_out_top = left_out_frames;
}
