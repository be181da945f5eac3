// SPDX-License-Identifier: GPL-2.0-or-later
#include "window/window.h"

#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/turns.h"
#include "schedule/valgrind_burst.h"
#include "window/ordering_code.h"

// A change of detail translates all code again, which a short gap does not repay.
enum { FIRST_PATIENCE_STEPS = 512, PATIENCE_GROWTH_STEPS = 64 };

#define NEVER (~0ULL)

typedef enum { BEFORE, WITHIN, AFTER } Phase;

Long window_skip, window_limit;
Detail window_detail;
ULong window_clock, window_deadline = NEVER;

static Phase phase;
static Bool in_region;
static ULong spent;    // instructions in the region, until `settled`
static ULong settled;  // a reading of the clock
static UInt gap_steps, patience;
static Bool change_is_due;
static Detail next_detail;

static void change_detail(Detail detail) {
  next_detail = detail;
  change_is_due = True;
  valgrind_burst_end();
}

static void settle(void) {
  if (in_region && phase != AFTER) spent += window_clock - settled;
  settled = window_clock;
}

static void close_window(void) {
  phase = AFTER;
  emit_pending_send();
  turns_report();
  ring_close();
  change_detail(DETAIL_NONE);
}

void window_review(void) {
  settle();
  window_deadline = NEVER;
  if (!in_region || phase == AFTER || (phase == WITHIN && !window_limit)) return;
  ULong allowed = phase == BEFORE ? window_skip : window_limit;
  if (spent < allowed) {
    window_deadline = window_clock + allowed - spent;
  } else if (phase == BEFORE) {
    change_detail(DETAIL_FULL);
  } else {
    close_window();
  }
}

void window_begin(Bool within_region) {
  in_region = within_region;
  phase = in_region && !window_skip ? WITHIN : BEFORE;
  window_detail = phase == WITHIN ? DETAIL_FULL : DETAIL_BEFORE;
  window_clock = settled = spent = gap_steps = 0;
  patience = FIRST_PATIENCE_STEPS;
  change_is_due = False;
  ordering_code_begin();
  if (phase == BEFORE) emit1(EVENT_INTEREST, 0);
  window_review();
}

void window_cross_region(Bool entering) {
  settle();
  in_region = entering;
  gap_steps = 0;
  if (phase == WITHIN) emit1(EVENT_INTEREST, entering);
  if (entering && next_detail == DETAIL_GAP) change_is_due = False;
  window_review();
}

ULong window_prepare_region(void) {
  if (phase == AFTER || (phase == BEFORE && spent < (ULong)window_skip)) return 0;
  change_detail(DETAIL_FULL);
  return 1;
}

void window_step(void) {
  if (phase != WITHIN || in_region || ++gap_steps < patience) return;
  if (window_detail == DETAIL_FULL || ordering_code_is_behind()) change_detail(DETAIL_GAP);
}

void window_burst_ended(void) {
  if (!change_is_due) return;
  change_is_due = False;
  window_detail = next_detail;
  VG_(discard_translations)(VKI_PAGE_SIZE, ~0ULL >> 1, "faultline");
  gap_steps = 0;
  if (window_detail == DETAIL_GAP) {
    patience += PATIENCE_GROWTH_STEPS;
    ordering_code_catch_up();
  } else if (phase == BEFORE) {
    phase = WITHIN;
    settled = window_clock;
    spent = 0;
    if (in_region) emit1(EVENT_INTEREST, 1);
    window_review();
  }
}

void window_report(void) {
  settle();
  if (phase == BEFORE) {
    emit1(RECORD_SKIPPED, spent);
  } else if (spent < window_clock) {
    // The ring may have closed with the window.
    VG_(umsg)("window: %llu of %llu\n", spent, window_clock);
  }
}
