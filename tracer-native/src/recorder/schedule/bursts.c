// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/bursts.h"

#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/pacing.h"
#include "schedule/turns.h"
#include "schedule/valgrind_burst.h"

enum { LONGEST_BURST_STEPS = 1024, MAX_PATIENCE_DOUBLINGS = 8 };

static UInt steps;  // that the current burst has taken

// Bursts in a row that held nothing but a spin. A loop over a few fixed addresses looks just like
// one, so when every thread seems to spin they are given longer and longer.
static UInt stalls;

static Bool spun;  // whether the current thread gave up a burst, and no other has run since

void burst_resume(void) {
  static const Thread *last;
  if (current == last) return;
  last = current;
  steps = 0;
  spun = False;
  ring_advance();
  if (turns_enabled()) pace_step_begins();
}

static void burst_end(void) {
  valgrind_burst_end();
  steps = 0;
}

static void judge_burst(void) {
  steps++;
  Bool power_of_two = (steps & (steps - 1)) == 0;
  if (power_of_two || steps % 16 == 0) {
    Repetition repetition = ring_repetition();
    if (repetition != REPEATS_THROUGHOUT) stalls = 0;
    if (repetition != REPEATS_NOT &&
        steps >= 1U << MIN(stalls / threads_live(), MAX_PATIENCE_DOUBLINGS)) {
      // The thread that it waits for may need this very processor to ask for Valgrind's lock.
      if (spun) kernel_call(__NR_sched_yield, 0, 0, 0, 0, 0);
      spun = True;
      stalls++;
      burst_end();
      return;
    }
  }
  if (steps > current->burst_steps) {
    current->burst_steps = MIN(2 * current->burst_steps + 1, LONGEST_BURST_STEPS);
    burst_end();
  }
}

void burst_step(void) {
  if (turns_enabled()) {
    pace_step();
  } else if (threads_live() > 1) {
    judge_burst();
  }
  ring_advance();
  if (turns_enabled()) pace_step_begins();
}
