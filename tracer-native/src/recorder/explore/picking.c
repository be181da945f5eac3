// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/picking.h"

#include "explore/clock.h"
#include "explore/control.h"
#include "explore/itinerary.h"
#include "explore/strategy.h"
#include "explore/visits.h"
#include "ring/threads.h"
#include "schedule/carriers.h"
#include "schedule/futexes.h"
#include "schedule/turns.h"

enum {
  MILLION = 1000000,
  // How far time may jump while another thread could run: over a sleep, and to a time-out.
  LONGEST_SLEEP_MILLIS = 2000,
  LONGEST_TIME_OUT_MILLIS = 100,
  MAX_JUMPS_IN_HOLD = 32,
  // The yields of each ready thread after which they count as waiting: if their state stays the
  // same, and otherwise.
  SPINNER_YIELDS = 3,
  IDLE_YIELDS = 64,
  YIELDS_PER_LONG_RUN = 8,
};

typedef struct {
  ULong ran_at;
  Bool has_yielded, spins;
} Contender;

// One look at all threads.
typedef struct {
  ThreadId best, sleeper;
  UInt ready;
  Bool any_held, any_in_kernel, all_yielded, all_spin;
} Field;

static Contender *contenders;
static Bool has_strategy;
static ULong ticks, idle_yields, early_wakes;
static ULong hold_began, jumps_in_hold;  // the first is 0 while no thread is held
static ULong waits_since, idle_since;    // in real time

static ULong real_now(void) { return clock_nanoseconds(VKI_CLOCK_MONOTONIC); }

void picking_begin(void) {
  if (!contenders)
    contenders = VG_(calloc)("faultline.contenders", VG_N_THREADS, sizeof *contenders);
  has_strategy = False;
}

void picking_thread_born(ThreadId tid) { contenders[tid] = (Contender){.ran_at = ++ticks}; }

void picking_use_strategy(void) {
  has_strategy = True;
  early_wakes = control[CONTROL_EARLY_WAKES];
}

void picking_note_yield(ThreadId tid, Idleness idleness) {
  contenders[tid].has_yielded = True;
  contenders[tid].ran_at = ++ticks;
  if (has_strategy) strategy_yields(tid);
  if (idleness == COURTESY) return;
  contenders[tid].spins = idleness == SPINS;
  idle_yields += idleness == RUNS_LONG ? YIELDS_PER_LONG_RUN : 1;
}

void picking_note_progress(ThreadId tid) {
  contenders[tid] = (Contender){.ran_at = ++ticks};
  idle_yields = 0;
}

void picking_note_hold(void) { idle_yields = 0; }

static Bool is_held(ThreadId tid) { return has_strategy && strategy_holds(tid); }

static Long priority(ThreadId tid) { return has_strategy ? strategy_priority(tid) : 0; }

// Whether time may jump to a sleeper while other threads could run.
static Bool is_near(ThreadId sleeper, ULong since) {
  ULong millis = futex_is_sleep(sleeper) ? LONGEST_SLEEP_MILLIS : LONGEST_TIME_OUT_MILLIS;
  return futex_time_left(sleeper) + (since ? clock_now(VKI_CLOCK_MONOTONIC) - since : 0) <=
         millis * MILLION + 1;
}

static Bool sleeps(ThreadId tid) { return futex_is_asleep(tid) && !futex_sleeps_untimed(tid); }

static Bool may_run(ThreadId tid) {
  if (turn_is_ready(tid)) return !is_held(tid);
  return sleeps(tid) &&
         (futex_time_left(tid) == 0 ||
          (has_strategy && early_wakes && !clock_follows_outside() && is_near(tid, 0)));
}

// A thread that has yielded waits until each of the others has had a turn.
static Field survey(ThreadId running) {
  Field field = {.all_yielded = True, .all_spin = True};
  ThreadId oldest = 0;
  for (ThreadId tid = 1; tid < carriers_end(); tid++) {
    if (!carrier_kernel_id(tid)) continue;
    if (may_run(tid)) {
      field.ready++;
      field.all_yielded &= contenders[tid].has_yielded;
      field.all_spin &= contenders[tid].spins;
      if (!oldest || contenders[tid].ran_at < contenders[oldest].ran_at) oldest = tid;
    } else if (turn_is_ready(tid)) {
      field.any_held = True;
    } else if (!futex_is_asleep(tid)) {
      field.any_in_kernel = True;
    } else if (sleeps(tid) &&
               (!field.sleeper || futex_time_left(tid) < futex_time_left(field.sleeper))) {
      field.sleeper = tid;
    }
  }
  field.best = running && may_run(running) ? running : oldest;
  for (ThreadId tid = 1; oldest && tid < carriers_end(); tid++) {
    if (carrier_kernel_id(tid) && priority(tid) > priority(field.best) &&
        (tid == oldest || !contenders[tid].has_yielded) && may_run(tid))
      field.best = tid;
  }
  return field;
}

Bool picking_prefers_other(ThreadId running) {
  contenders[running].ran_at = ++ticks;
  return survey(running).best != running;
}

static Bool all_wait(const Field *field) {
  ULong each = field->all_spin
                   ? SPINNER_YIELDS
                   : IDLE_YIELDS + YIELDS_PER_LONG_RUN * control[CONTROL_USUAL_LONG_RUNS];
  return !field->ready || (field->all_yielded && idle_yields >= each * field->ready);
}

static Bool may_jump(const Field *field) {
  if (field->any_held)
    return jumps_in_hold < MAX_JUMPS_IN_HOLD && is_near(field->sleeper, hold_began);
  if (!field->ready || (field->all_spin && futex_is_sleep(field->sleeper))) return True;
  return (field->all_spin || (has_strategy && control[CONTROL_SEED])) && is_near(field->sleeper, 0);
}

Pick picking_next(void) {
  for (;;) {
    Field field = survey(0);
    Bool is_real = field.any_in_kernel || clock_follows_outside();
    if (field.any_in_kernel) clock_catch_up(idle_since ? idle_since : real_now());
    idle_since = field.any_in_kernel ? real_now() : 0;
    hold_began = !field.any_held ? 0 : hold_began ? hold_began : clock_now(VKI_CLOCK_MONOTONIC);
    if (!all_wait(&field)) return (Pick){field.best, !turn_is_ready(field.best)};
    if (field.sleeper && may_jump(&field)) {
      if (is_real) return (Pick){field.best, field.best && !turn_is_ready(field.best)};
      jumps_in_hold += field.any_held;
      return (Pick){field.sleeper, True};
    }
    if (!field.any_held) return (Pick){field.best, field.best && !turn_is_ready(field.best)};
    strategy_release_one();
    idle_yields = 0;
  }
}

static ThreadId with_number(ULong number) {
  for (ThreadId tid = 1; tid < carriers_end(); tid++) {
    if (carrier_kernel_id(tid) && thread_of(tid)->number == number) return tid;
  }
  return 0;
}

// For a thread that something outside must wake.
static Bool has_patience(void) {
  if (!waits_since) waits_since = real_now();
  return real_now() - waits_since < control[CONTROL_PATIENCE_MILLIS] * MILLION;
}

Bool picking_by_plan(Pick *pick) {
  for (const Turn *turn; (turn = planned_turn()); planned_turn_skip(False)) {
    ThreadId tid = with_number(turn->thread);
    if (!tid || (turn->end == TURN_AT_SITE && visits_of(turn->thread, turn->site) >= turn->count))
      continue;
    Bool times_out = turn->time_is_up && sleeps(tid);
    if (turn_is_ready(tid) ||
        (times_out && (!clock_follows_outside() || futex_time_left(tid) == 0))) {
      waits_since = 0;
      *pick = (Pick){tid, times_out};
      return True;
    }
    if (times_out || ((!futex_is_asleep(tid) || clock_follows_outside()) && has_patience()))
      return True;
  }
  return False;
}

void picking_commit(Pick pick) {
  contenders[pick.thread].ran_at = ++ticks;
  if (!pick.time_is_up) return;
  ULong left = futex_time_left(pick.thread);
  early_wakes -= early_wakes && left;
  idle_yields = 0;
  clock_advance(left);
  futex_time_out(pick.thread);
}
