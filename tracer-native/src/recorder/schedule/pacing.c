// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/pacing.h"

#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/meeting_places.h"
#include "schedule/turns.h"
#include "schedule/valgrind_burst.h"

// In instructions, unless they say otherwise.
enum {
  // A real core, too, keeps a contended line for a moment.
  ATOMIC_LEAD = 32,
  LEAD_PER_PRIVATE_USE = 2,
  LONGEST_LEAD = 50000,
  // More than this between two pauses or two locked instructions is work, not a spin.
  LONGEST_SPIN_ROUND = 256,
  // A shorter run of pauses may be a back-off, whose length does not depend on other threads.
  LONGEST_BACK_OFF = 4096,
  SPINNER_STEP_WORDS = 32,
  LOOKS_PER_ANCHOR = 16,
  STACK_WORDS_BELOW = 16,
  STACK_WORDS_ABOVE = 32,
  // A lead of this much at a meeting place may hide a plain use of one.
  SUSPECT_LEAD = 256,
  EAGER_SAMPLES = 256,
  CHANCES_PER_SAMPLE = 61,
  // After this long without an upset, one atomic in so many has one.
  CALM = 32768,
  ATOMICS_PER_UPSET = 4,
  LONGEST_STALL = 64,
};

typedef struct {
  ULong last_meeting, last_atomic, last_pause, last_upset;  // counts
  ULong paused;  // the length of the present run of pauses

  // A thread spins if it comes back to the state that it had at its anchor.
  ULong anchor_count, anchor_registers, anchor_rest;
  UInt looks;
  ULong spun;
} Pace;

typedef enum { NO_PASS, PASS, PASS_AT_ATOMIC, PASS_WHILE_WAITING } PassReason;

static Pace *paces;
static PassReason due;
static UInt waiting_passes;  // in a row
static ULong dice;           // starts alike in every run
static ThreadId borrower;    // gets the turn at the pass that is due, if it is not 0

void pacing_begin(void) {
  if (!paces) paces = VG_(calloc)("faultline.paces", VG_N_THREADS, sizeof *paces);
  due = NO_PASS;
  dice = borrower = 0;
}

void pacing_thread_born(ThreadId tid) { paces[tid] = (Pace){0}; }

static Pace *own_pace(void) { return &paces[current->tid]; }

static Bool pass_if_ahead_by(ULong lead, PassReason reason) {
  if (turn_count <= turn_limit + MIN(lead, LONGEST_LEAD)) return False;
  due = reason;
  valgrind_burst_end();
  return True;
}

// All ready threads wait, for one that is in the kernel. Skipping ahead would only multiply bursts.
static Bool all_are_waiting(void) { return !turn_rivals() || waiting_passes > 8 * turn_rivals(); }

static void drop_anchor(Pace *pace) { pace->anchor_registers = pace->spun = 0; }

static void sample_now_and_then(ULong *chances) {
  if (++*chances < EAGER_SAMPLES || *chances % CHANCES_PER_SAMPLE == 0) meeting_places_sample();
}

static Bool is_idle(const Pace *pace) {
  return pace->spun || (pace->paused && turn_count - pace->last_pause <= LONGEST_SPIN_ROUND);
}

// Counts alone can fall into a cycle in which the same threads always win a lock. A real machine
// has interrupts and cache misses to upset that. Here the holder stalls now and then, and any
// thread that contends with it may go first.
static Bool is_upset(Pace *pace, Addr address) {
  if (turn_count - pace->last_upset < CALM || !meeting_place_is_shared(address) ||
      next_random(&dice) % ATOMICS_PER_UPSET) {
    return False;
  }
  turn_count += next_random(&dice) % LONGEST_STALL;
  pace->last_upset = turn_count;
  borrower = turn_contender(next_random(&dice));
  if (!borrower) return False;
  due = PASS;
  valgrind_burst_end();
  return True;
}

static ULong pace_meeting(Addr address) {
  if (!turn_rivals()) return 0;
  Pace *pace = own_pace();
  if (turn_count - pace->last_atomic > LONGEST_SPIN_ROUND) drop_anchor(pace);
  pace->last_atomic = turn_count;

  UInt streak = meeting_place_streak(address);
  if (!streak) pace->last_meeting = turn_count;
  if (is_upset(pace, address)) return 1;
  Bool spins_freely = pace->spun && all_are_waiting();
  ULong lead = spins_freely ? LONGEST_LEAD : ATOMIC_LEAD + LEAD_PER_PRIVATE_USE * streak;
  if (pass_if_ahead_by(lead, PASS_AT_ATOMIC)) {
    static ULong chances;
    if (turn_count > turn_limit + SUSPECT_LEAD) sample_now_and_then(&chances);
    return 1;
  }
  meeting_place_use(address);
  return 0;
}

ULong pace_atomic(Addr address) {
  current->spins_in_call = False;
  return pace_meeting(address);
}

ULong pace_plain(Addr address) { return is_meeting_place(address) && pace_meeting(address); }

ULong pace_call(void) { return pass_if_ahead_by(0, PASS); }

void pace_pause(void) {
  current->spins_in_call = True;
  if (turn_chooser) {
    pace_pass();
    return;
  }
  Pace *pace = own_pace();
  ULong round = turn_count - pace->last_pause;
  pace->paused = round > LONGEST_SPIN_ROUND ? 0 : pace->paused + round;
  if (pace->paused > LONGEST_BACK_OFF && !all_are_waiting()) {
    ULong skipped = MIN(pace->paused / 8, LONGEST_LEAD);
    turn_count += skipped;
    pace->paused += skipped;
  }
  pace->last_pause = pace->last_meeting = turn_count;
  pass_if_ahead_by(ATOMIC_LEAD + pace->paused / 8, pace->paused ? PASS_WHILE_WAITING : PASS);
}

static ULong digest(ULong hash, const ULong *words, UInt count) {
  for (UInt i = 0; i < count; i++) hash = (hash ^ hash >> 29 ^ words[i]) * 0xbf58476d1ce4e5b9ULL;
  return hash | 1;
}

static ULong digest_guest_state(ThreadId tid, PtrdiffT from, PtrdiffT to) {
  ULong words[sizeof(VexGuestAMD64State) / sizeof(ULong)];
  VG_(get_shadow_regs_area)(tid, (UChar *)words, 0, from, to - from);
  return digest(0, words, (to - from) / sizeof(ULong));
}

static ULong digest_frame(ThreadId tid, ULong hash) {
  const ULong *frame = (const ULong *)VG_(get_SP)(tid) - STACK_WORDS_BELOW;
  UInt words = STACK_WORDS_BELOW + STACK_WORDS_ABOVE;
  return is_readable((Addr)frame, words * sizeof *frame) ? digest(hash, frame, words) : hash;
}

ULong pace_state_digest(ThreadId tid) {
  return digest_frame(tid, digest_guest_state(tid, GUEST(guest_RAX), GUEST(guest_CC_OP)));
}

// A loop that makes progress shows it in its vector registers or its frame, if nowhere else.
static ULong digest_rest(void) {
  return digest_frame(current->tid,
                      digest_guest_state(current->tid, GUEST(guest_YMM0), GUEST(guest_YMM16)));
}

static Bool is_back_at_anchor(Pace *pace) {
  ULong registers = digest_guest_state(current->tid, GUEST(guest_RAX), GUEST(guest_CC_NDEP));
  if (registers == pace->anchor_registers) {
    ULong before = pace->anchor_rest;
    pace->anchor_rest = digest_rest();
    if (pace->anchor_rest == before) return True;
  } else if (pace->anchor_registers && ++pace->looks < LOOKS_PER_ANCHOR) {
    return False;
  } else {
    pace->anchor_registers = registers;
    pace->anchor_rest = 0;
  }
  pace->anchor_count = turn_count;
  pace->looks = pace->spun = 0;
  return False;
}

// A spinner can see nothing new until another thread has run.
static void skip_if_spinning(Pace *pace) {
  if (!is_back_at_anchor(pace)) return;
  if (!all_are_waiting()) {
    turn_count = MAX(turn_count, turn_limit + 1) + MIN(pace->spun / 8, LONGEST_LEAD);
  }
  pace->spun += turn_count - pace->anchor_count;
  pace->anchor_count = pace->last_meeting = pace->last_atomic = turn_count;
  pace->looks = 0;
}

void pace_step(void) {
  if (!turn_rivals() || turn_chooser) return;
  static ULong chances;
  sample_now_and_then(&chances);
  Pace *pace = own_pace();
  skip_if_spinning(pace);
  if (pace->spun) {
    pass_if_ahead_by(all_are_waiting() ? LONGEST_LEAD : 0, PASS_WHILE_WAITING);
  } else {
    // A plain store may tell another thread something, so the lead stays small against the time
    // since they last met.
    pass_if_ahead_by((turn_count - pace->last_meeting) / 4, PASS);
  }
}

void pace_step_begins(void) {
  if (own_pace()->spun && !all_are_waiting()) ring_shorten_step(SPINNER_STEP_WORDS);
}

void pace_pass(void) {
  due = PASS;
  valgrind_burst_end();
}

void pace_suspend(void) {
  drop_anchor(own_pace());
  turn_withdraw();
  pace_pass();
}

static void set_back(Pace *pace, ULong instructions) {
  pace->last_meeting -= instructions;
  pace->last_atomic -= instructions;
  pace->last_pause -= instructions;
  pace->last_upset -= instructions;
  pace->anchor_count -= instructions;
}

void pace_burst_ended(void) {
  meeting_places_retranslate();
  if (due == NO_PASS) return;
  Pace *pace = own_pace();
  if (due == PASS_AT_ATOMIC) skip_if_spinning(pace);
  waiting_passes = due == PASS_WHILE_WAITING || pace->spun ? waiting_passes + 1 : 0;
  if (due != PASS && is_idle(pace)) turn_note_idle();
  if (borrower) {
    set_back(&paces[borrower], turn_lend(borrower));
  } else {
    turn_pass();
  }
  due = NO_PASS;
  borrower = 0;
}
