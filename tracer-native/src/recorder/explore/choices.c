// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/choices.h"

#include "explore/clock.h"
#include "explore/control.h"
#include "explore/debugger.h"
#include "explore/itinerary.h"
#include "explore/picking.h"
#include "explore/server.h"
#include "explore/strategy.h"
#include "explore/visits.h"
#include "hooks/modules.h"
#include "ring/threads.h"
#include "schedule/carriers.h"
#include "schedule/futexes.h"
#include "schedule/pacing.h"
#include "schedule/turns.h"

enum {
  // In superblocks. A loop of up to ten is at the same place after each slice.
  SLICE = 2520,
  SLICE_NANOSECONDS = 10000,
  // A thread that has run this many slices yields, since a loop may wait and count.
  LONG_RUN = 256,
  // A spinner may hold a lock whenever its slice ends, so it also yields at its next points.
  COURTESIES = 12,
  // A long run with this many visits to one listed site polls it.
  POLLS = 64,
  // The steps after which a try leaves the rest to the usual strategy.
  MAX_STEPS = 200000,
};

typedef struct {
  Long budget;
  UInt slices, courtesies, polls;
  ULong polled_site;
  ULong digest;
  ULong site;  // at which it was switched, or 0
  ULong loaded;
} Progress;

Long choices_budget;
ULong choices_has_loaded, choices_loaded;

static Progress *threads;
static Bool is_claimed;
static ThreadId running;  // 0 while none has a turn

// How the running thread's turn is about to end.
static struct {
  TurnEnd end;
  ULong site, visit;
  Idleness idleness;
  Bool is_known;
} leaving;

static Bool follows_plan(void) { return is_claimed && planned_turn(); }

static Bool has_same_state(ThreadId tid) {
  ULong before = threads[tid].digest;
  threads[tid].digest = pace_state_digest(tid);
  return threads[tid].digest == before;
}

static void end_turn(ThreadId tid) {
  Bool is_live = carrier_kernel_id(tid) != 0;
  if (!leaving.is_known) {
    leaving.end = !is_live ? TURN_EXITS : turn_is_ready(tid) ? TURN_YIELDS : TURN_WAITS;
    leaving.idleness = leaving.end == TURN_YIELDS && has_same_state(tid) ? SPINS : YIELDS;
  }
  threads[tid].budget = choices_budget;
  if (leaving.end == TURN_YIELDS) {
    clock_advance(SLICE_NANOSECONDS);
    picking_note_yield(tid, leaving.idleness);
  } else if (leaving.end != TURN_AT_SITE) {
    picking_note_progress(tid);
  }
  if (!is_claimed) return;
  // A call that was prompt when the plan was made may wait now, and the turn then goes on after it.
  Bool is_in_kernel = leaving.end == TURN_WAITS && !futex_is_asleep(tid);
  const Turn *planned = planned_turn();
  if (planned && leaving.end != TURN_AT_SITE && planned->thread == thread_of(tid)->number &&
      !(is_in_kernel && planned->end != TURN_WAITS && planned->end != TURN_OPEN)) {
    planned_turn_ends(leaving.end, 0, 0);
  }
  Long number = taken_end(leaving.end, leaving.site, leaving.visit);
  if (number >= 0 && is_live && current == thread_of(tid)) emit1(EVENT_TURN_END, number);
}

static ThreadId choose(void) {
  if (running) end_turn(running);
  VG_(memset)(&leaving, 0, sizeof leaving);
  Pick pick = {0};
  if (!follows_plan() || !picking_by_plan(&pick)) pick = picking_next();
  running = pick.thread;
  if (!running) return 0;
  picking_commit(pick);
  choices_budget = threads[running].budget;
  if (is_claimed) taken_begin(thread_of(running)->number, pick.time_is_up);
  return running;
}

static ULong leave(TurnEnd end, ULong site, ULong visit, Idleness idleness) {
  leaving.end = end;
  leaving.site = site;
  leaving.visit = visit;
  leaving.idleness = idleness;
  leaving.is_known = True;
  pace_pass();
  return 1;
}

static Bool is_switched(ThreadId tid, ULong site, ULong visit, Addr object) {
  if (!is_claimed || threads_live() == 1) return False;
  visits_publish(site);
  ULong steps = ++control[CONTROL_STEPS];
  if (planned_turn()) return planned_turn_ends(TURN_AT_SITE, site, visit);
  if (steps > control[CONTROL_FIRST_STEP] + MAX(MAX_STEPS, control[CONTROL_USUAL_STEPS]) ||
      !taken_have_room()) {
    control[CONTROL_STRATEGY] = STRATEGY_USUAL;
    strategy_end_holds();
    return False;
  }
  if (control[CONTROL_STRATEGY] == STRATEGY_USUAL && !control[CONTROL_HOLD_COUNT]) return False;
  if (strategy_arrives(tid, site, object)) picking_note_hold();
  return picking_prefers_other(tid);
}

// Only the points that every run has may bear on the usual strategy.
static ULong at_point(ULong site, Addr object, Bool is_in_every_run) {
  if (server_is_due()) return server_call();
  Progress *own = &threads[current->tid];
  if (own->site != site) {
    own->site = site;
    ULong visit = visits_add(current->number, site);
    debugger_note_visit(current->number, site, visit);
    if (is_in_every_run && own->courtesies) {
      own->courtesies--;
      return leave(TURN_YIELDS, 0, 0, COURTESY);
    }
    if (is_switched(current->tid, site, visit, object))
      return leave(TURN_AT_SITE, site, visit, YIELDS);
  }
  if (debugger_stops_here(current->tid)) return 1;
  own->site = 0;
  if (is_claimed) {
    strategy_leaves(current->tid);
    visits_note_order(current->number, site, object);
  }
  return 0;
}

ULong choices_at_call(Addr return_address, Addr object, ULong is_any_callers) {
  if (!is_any_callers && module_is_runtime(return_address)) return 0;
  return at_point(module_site_of(return_address) | 1ULL << SITE_CALL_BIT, object, True);
}

ULong choices_at_locked(ULong site, Addr object) { return at_point(site, object, True); }

ULong choices_at_listed(ULong site, Addr object, ULong split_size) {
  Progress *own = &threads[current->tid];
  ULong split = site | 1ULL << SITE_SPLIT_BIT;
  choices_has_loaded = own->site == split;
  own->polls = site == own->polled_site && !split_size ? own->polls + 1 : 0;
  own->polled_site = site;
  if (!choices_has_loaded && at_point(site, object, False)) return 1;
  if (!split_size || !at_point(split, object, False)) {
    choices_loaded = own->loaded;
    return 0;
  }
  if (is_readable(object, split_size)) VG_(memcpy)(&own->loaded, (const void *)object, split_size);
  return 1;
}

ULong choices_slice_ends(void) {
  Progress *own = &threads[current->tid];
  choices_budget = SLICE;
  clock_advance(SLICE_NANOSECONDS);
  Bool spins = has_same_state(current->tid);
  if (!spins && ++own->slices < LONG_RUN) return 0;
  own->slices = 0;
  own->courtesies = COURTESIES;
  // The superblock is entered again.
  choices_budget++;
  // Only a try has the sites. The first run cannot tell such a loop from work, and lets real time
  // pass.
  spins |= control[CONTROL_SEED] && own->polls >= POLLS;
  own->polls = 0;
  if (!spins && is_claimed) control[CONTROL_LONG_RUNS]++;
  if (!spins && !control[CONTROL_SEED] && !control[CONTROL_PLANNED_COUNT]) {
    clock_catch_up(clock_nanoseconds(VKI_CLOCK_MONOTONIC));
  }
  return leave(TURN_YIELDS, 0, 0, spins ? SPINS : RUNS_LONG);
}

static void admit(ThreadId tid) {
  threads[tid] = (Progress){.budget = SLICE};
  picking_thread_born(tid);
}

void choices_begin(ThreadId tid) {
  if (!control) return;
  if (!threads) threads = VG_(calloc)("faultline.progress", VG_N_THREADS, sizeof *threads);
  is_claimed = False;
  running = tid;
  choices_budget = SLICE;
  turn_chooser = choose;
  visits_begin();
  picking_begin();
  admit(tid);
  if (control[CONTROL_IS_ALONE] && !server_is_due()) clock_detach();
}

void choices_thread_born(ThreadId tid) {
  if (!control) return;
  if (!is_claimed && threads_born() == 2 && control_claim(modules_program_hash())) {
    is_claimed = True;
    // What came before may depend on the environment.
    choices_budget = SLICE;
    admit(running);
    clock_detach();
    strategy_begin();
    strategy_thread_born(running);
    picking_use_strategy();
    debugger_claim();
    taken_begin(0, False);
  }
  admit(tid);
  if (is_claimed) strategy_thread_born(tid);
}
