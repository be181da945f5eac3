// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/strategy.h"

#include "explore/control.h"
#include "schedule/carriers.h"

enum { MAX_DEPTH = 16, MAX_RELEASES = 400 };

static const Long PROMPT = 1LL << 40;

typedef struct {
  ULong site, partner, passes, flags;
} Hold;

typedef struct {
  Long priority;
  Bool is_prompt;
  ULong site;
  Addr object;
  const Hold *held_by, *held_next;
  Addr held_object;
  ULong held_since;
} Runner;

static Runner *runners;
static Hold holds[MAX_HOLDS];
static UInt hold_count, releases;
static ULong dice, steps, change_points[MAX_DEPTH];
static Long lowest;

static Bool is(Strategy strategy) {
  return control[CONTROL_STRATEGY] == strategy && steps >= control[CONTROL_FIRST_STEP];
}

void strategy_begin(void) {
  if (!runners) runners = VG_(calloc)("faultline.runners", VG_N_THREADS, sizeof *runners);
  dice = control[CONTROL_SEED];
  hold_count = control[CONTROL_HOLD_COUNT];
  VG_(memcpy)(holds, control + HOLDS_AT, hold_count * sizeof *holds);
  for (UInt i = 0; i < MAX_DEPTH; i++) {
    change_points[i] = i + 1 < control[CONTROL_DEPTH]
                           ? 1 + next_random(&dice) % MAX(control[CONTROL_USUAL_STEPS], 1)
                           : 0;
  }
}

void strategy_thread_born(ThreadId tid) { runners[tid] = (Runner){.priority = next_random(&dice)}; }

static void hold(Runner *runner, const Hold *by) {
  runner->held_by = by;
  runner->held_since = steps;
}

Bool strategy_arrives(ThreadId tid, ULong site, Addr object) {
  Runner *runner = &runners[tid];
  runner->site = site;
  runner->object = object;
  steps++;
  if (is(STRATEGY_POS)) runner->priority = next_random(&dice);
  for (UInt i = 0; is(STRATEGY_PCT) && i < MAX_DEPTH; i++) {
    if (change_points[i] == steps) runner->priority = --lowest;
  }
  if (runner->held_next && hold_count) hold(runner, runner->held_next);
  runner->held_next = NULL;
  for (Hold *each = holds; each < holds + hold_count && !runner->held_by; each++) {
    if (each->site != site || (each->passes && each->passes--)) continue;
    if (each->flags & HOLD_AFTER)
      runner->held_next = each;
    else
      hold(runner, each);
    runner->held_object = object;
    if (!(each->flags & HOLD_ALL)) each->passes = ~0ULL;
  }
  return runner->held_by != NULL;
}

void strategy_leaves(ThreadId tid) {
  Runner *own = &runners[tid];
  own->is_prompt = False;
  for (ThreadId other = 1; other < carriers_end() && (hold_count || is(STRATEGY_POS)); other++) {
    Runner *runner = &runners[other];
    if (other == tid || !carrier_kernel_id(other)) continue;
    if (is(STRATEGY_POS) && own->object && runner->object == own->object)
      runner->priority = next_random(&dice);
    const Hold *by = runner->held_by;
    if (by && by->partner == own->site &&
        (!own->object || !runner->held_object || own->object == runner->held_object)) {
      runner->is_prompt = (by->flags & HOLD_PROMPT) != 0;
      runner->held_by = NULL;
    }
  }
}

void strategy_yields(ThreadId tid) {
  runners[tid].is_prompt = False;
  runners[tid].priority = is(STRATEGY_PCT) ? --lowest : (Long)next_random(&dice);
}

Long strategy_priority(ThreadId tid) {
  return runners[tid].is_prompt                 ? PROMPT
         : is(STRATEGY_POS) || is(STRATEGY_PCT) ? runners[tid].priority
                                                : 0;
}

Bool strategy_holds(ThreadId tid) { return hold_count && runners[tid].held_by; }

void strategy_release_one(void) {
  Runner *longest = NULL;
  for (ThreadId tid = 1; tid < carriers_end(); tid++) {
    Runner *runner = &runners[tid];
    if (carrier_kernel_id(tid) && runner->held_by &&
        (!longest || runner->held_since < longest->held_since))
      longest = runner;
  }
  if (longest) longest->held_by = NULL;
  if (++releases == MAX_RELEASES) strategy_end_holds();
}

void strategy_end_holds(void) { hold_count = 0; }
