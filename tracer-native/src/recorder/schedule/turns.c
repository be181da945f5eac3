// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/turns.h"

#include "ring/threads.h"

enum {
  NANOSECONDS_PER_INSTRUCTION = 4,
  // In instructions. It is enough to get from a wake-up or a spin to the locked instruction.
  LOAN = 256,
};

typedef struct {
  Bool ready;
  Bool idle;  // it has only spun of late, so its count may be far ahead of what it has run
  ULong count;
  ULong sleeps_until, ready_since;  // in real time, and only in a deterministic recording
} Player;

SynchronisationOrder turns_order = ORDER_PARALLEL;
ULong turn_count, turn_limit = NO_RIVAL;

ThreadId (*turn_chooser)(void);

static Bool is_choosing;
static Player *players;
static ThreadId holder;
static ThreadId *rivals;  // the earliest comes last
static UInt rival_count;
static ULong present;  // the count of the latest thread to run
static ULong hand_overs, waited_nanoseconds;

ThreadId turn_holder(void) { return holder; }

UInt turn_rivals(void) { return rival_count; }

static ULong now(void) {
  return turns_order == ORDER_DETERMINISTIC ? clock_nanoseconds(VKI_CLOCK_MONOTONIC) : 0;
}

// The older thread wins a tie.
static Bool is_earlier(ThreadId a, ThreadId b) {
  return players[a].count != players[b].count ? players[a].count < players[b].count
                                              : thread_of(a)->number < thread_of(b)->number;
}

static void add_rival(ThreadId tid) {
  UInt at = rival_count++;
  for (; at > 0 && is_earlier(rivals[at - 1], tid); at--) rivals[at] = rivals[at - 1];
  rivals[at] = tid;
}

static void remove_rival(ThreadId tid) {
  UInt kept = 0;
  for (UInt i = 0; i < rival_count; i++) {
    if (rivals[i] != tid) rivals[kept++] = rivals[i];
  }
  rival_count = kept;
}

static void set_limit(void) {
  ThreadId rival = rival_count ? rivals[rival_count - 1] : 0;
  turn_limit = !rival
                   ? NO_RIVAL
                   : players[rival].count - (thread_of(rival)->number < thread_of(holder)->number);
}

Bool turn_holder_sleeps(void) { return holder && players[holder].sleeps_until; }

static void note_present(void) {
  if (holder && !turn_holder_sleeps()) present = turn_count;
}

static void count_hand_over(ThreadId former) {
  ULong time = now();
  if (former) players[former].ready_since = time;
  ULong since = MAX(players[holder].ready_since, players[holder].sleeps_until);
  hand_overs++;
  waited_nanoseconds += time > since ? time - since : 0;
}

static void put_holder_back(void) {
  note_present();
  if (!holder) return;
  players[holder].count = turn_count;
  if (players[holder].ready) add_rival(holder);
}

static void give_turn(ThreadId next) {
  ThreadId former = holder;
  holder = next;
  if (!holder) return;
  players[holder].idle = False;
  turn_count = players[holder].count;
  set_limit();
  if (holder != former) count_hand_over(former);
}

Bool turn_is_ready(ThreadId tid) { return players[tid].ready; }

void turn_pass(void) {
  put_holder_back();
  if (!turn_chooser) {
    give_turn(rival_count ? rivals[--rival_count] : 0);
    return;
  }
  // The chooser may admit a sleeper.
  holder = 0;
  is_choosing = True;
  ThreadId next = turn_chooser();
  is_choosing = False;
  remove_rival(next);
  give_turn(next);
}

void turn_note_idle(void) { players[holder].idle = True; }

ThreadId turn_contender(ULong draw) {
  ThreadId chosen = 0;
  UInt contenders = 0;
  for (UInt i = 0; i < rival_count; i++) {
    const Player *rival = &players[rivals[i]];
    if (!rival->idle && rival->count > turn_count + LOAN) continue;
    // So each of those seen so far is equally likely.
    if (next_random(&draw) % ++contenders == 0) chosen = rivals[i];
  }
  return chosen;
}

ULong turn_lend(ThreadId rival) {
  remove_rival(rival);
  ULong ahead = players[rival].count - MIN(players[rival].count, turn_count);
  players[rival].count -= ahead;
  put_holder_back();
  give_turn(rival);
  turn_limit = MAX(turn_limit, turn_count + LOAN);
  return ahead;
}

void turn_withdraw(void) { players[holder].ready = False; }

void turn_admit(ThreadId tid) {
  Player *player = &players[tid];
  if (player->ready) return;
  player->ready = True;
  if (tid == holder) return;
  note_present();
  player->count = MAX(player->count, present + 1);
  player->ready_since = now();
  add_rival(tid);
  if (is_choosing) return;
  if (!holder || turn_holder_sleeps()) {
    turn_pass();
  } else {
    set_limit();
  }
}

void turn_postpone(ThreadId tid, ULong instructions) {
  players[tid].count = MAX(players[tid].count, turn_count + instructions);
}

void turn_sleep(ULong nanoseconds) {
  note_present();
  players[holder].sleeps_until = now() + nanoseconds;
  turn_count += nanoseconds / NANOSECONDS_PER_INSTRUCTION;
  turn_pass();
}

void turn_come_back(ThreadId tid) {
  Player *player = &players[tid];
  if (player->sleeps_until && player->sleeps_until > now()) {
    // A signal cut the sleep short, so the rest of it must not count.
    if (holder == tid) {
      turn_count = present;
    } else {
      remove_rival(tid);
      *player = (Player){.ready = False};
    }
  } else {
    player->ready_since = MAX(player->ready_since, player->sleeps_until);
  }
  player->sleeps_until = 0;
  turn_admit(tid);
}

void turns_begin(ThreadId tid) {
  if (!players) {
    players = VG_(malloc)("faultline.players", VG_N_THREADS * sizeof *players);
    rivals = VG_(malloc)("faultline.rivals", VG_N_THREADS * sizeof *rivals);
  }
  VG_(memset)(players, 0, VG_N_THREADS * sizeof *players);
  players[tid].ready = True;
  holder = tid;
  turn_count = present = hand_overs = waited_nanoseconds = rival_count = 0;
  set_limit();
}

void turns_report(void) {
  if (turns_order == ORDER_DETERMINISTIC) emit2(RECORD_TURNS, hand_overs, waited_nanoseconds);
}
