// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/turns.h"

#include "ring/ring.h"
#include "ring/session.h"
#include "ring/threads.h"
#include "schedule/futexes.h"
#include "schedule/slices.h"

#define NO_LIMIT (1ULL << 62)

enum {
  LEAD_INSTRUCTIONS = 50000,  // how far the holder may run ahead between synchronisations
  NANOSECONDS_PER_INSTRUCTION = 4,
  PATROL_NANOSECONDS_PER_THREAD = 1000000,
  LONGEST_COUNTED_SLEEP_SECONDS = 1000000,
  EXIT_PATIENCE_SECONDS = 10,
  TIMER_ABSOLUTE = 1,
};

typedef enum {
  ABSENT,
  READY,      // the turn comes to it when its count is the smallest
  SUSPENDED,  // in a futex wait
  OUTSIDE,    // blocked in the kernel, on something that counts do not decide
} Standing;

typedef struct {
  Standing standing;
  ULong count;
  Int kernel_id;
  Bool in_kernel;
  ULong sleeps_until, ready_since;
  Addr exit_word;
  Int doorbell;
} Player;

Bool turns_enabled;
ULong turn_count, turn_synchronise_limit, turn_run_limit;

static Player *players;
static ThreadId players_end;
static ThreadId holder;  // 0 when no thread is ready
static ULong present;    // the count of the latest thread to run
static Bool ending;
static Addr pending_exit_word;
static ULong hand_overs, waited_nanoseconds;

static ULong now(void) { return clock_nanoseconds(VKI_CLOCK_MONOTONIC); }

static void ring_doorbell(Player *player) {
  player->doorbell++;
  kernel_call(__NR_futex, (UWord)&player->doorbell, VKI_FUTEX_WAKE | VKI_FUTEX_PRIVATE_FLAG, 1, 0,
              0);
}

// The ready thread with the smallest count. The older thread wins a tie.
static ThreadId first_except(ThreadId excluded) {
  ThreadId first = 0;
  for (ThreadId tid = 1; tid < players_end; tid++) {
    if (tid == excluded || players[tid].standing != READY) continue;
    if (!first || players[tid].count < players[first].count ||
        (players[tid].count == players[first].count &&
         thread_of(tid)->number < thread_of(first)->number)) {
      first = tid;
    }
  }
  return first;
}

static void set_limits(void) {
  ThreadId rival = first_except(holder);
  turn_synchronise_limit =
      !rival ? NO_LIMIT
             : players[rival].count - (thread_of(rival)->number < thread_of(holder)->number);
  turn_run_limit = turn_synchronise_limit + LEAD_INSTRUCTIONS;
}

static void choose_holder(void) {
  ThreadId former = holder;
  if (former) players[former].count = turn_count;
  holder = first_except(0);
  if (!holder) return;
  Player *player = &players[holder];
  turn_count = player->count;
  set_limits();
  if (holder == former) return;
  hand_overs++;
  ULong time = now();
  if (former) players[former].ready_since = time;
  ULong since = MAX(player->ready_since, player->sleeps_until);
  waited_nanoseconds += time > since ? time - since : 0;
  ring_doorbell(player);
}

static void note_present(void) {
  if (holder && !players[holder].sleeps_until) present = turn_count;
}

void turn_pass(void) {
  note_present();
  choose_holder();
  slice_end();
}

void turn_suspend(void) {
  players[holder].standing = SUSPENDED;
  turn_pass();
}

void turn_resume(ThreadId tid) {
  note_present();
  Player *player = &players[tid];
  player->standing = READY;
  player->count = MAX(player->count, present + 1);
  player->ready_since = now();
  if (!holder || players[holder].sleeps_until) {
    choose_holder();
  } else {
    set_limits();
  }
}

void turns_begin(ThreadId tid) {
  if (!turns_enabled) return;
  if (!players) players = VG_(calloc)("faultline.players", VG_N_THREADS, sizeof *players);
  VG_(memset)(players, 0, players_end * sizeof *players);
  players[tid] = (Player){.standing = READY, .kernel_id = VG_(gettid)()};
  players_end = tid + 1;
  holder = tid;
  turn_count = present = hand_overs = waited_nanoseconds = pending_exit_word = 0;
  set_limits();
  futexes_begin();
}

void turns_report(void) {
  if (turns_enabled) emit2(RECORD_TURNS, hand_overs, waited_nanoseconds);
}

void turns_thread_created(ThreadId child, Int kernel_id) {
  if (!turns_enabled) return;
  players[child] = (Player){.kernel_id = kernel_id};
  players_end = MAX(players_end, child + 1);
  turn_resume(child);
}

void turns_set_exit_word(ThreadId tid, Addr word) {
  if (turns_enabled) players[tid].exit_word = word;
}

void turns_thread_exits(void) {
  if (!turns_enabled || ending) return;
  Player *player = &players[current->tid];
  pending_exit_word = player->exit_word;
  futexes_thread_exits();
  note_present();
  *player = (Player){.standing = ABSENT};
  choose_holder();
}

// A sleep counts as instructions, so that the others run meanwhile, and always equally far.
static void count_sleep(Addr duration) {
  if (!is_readable(duration, sizeof(struct vki_timespec))) return;
  const struct vki_timespec *time = (const void *)duration;
  if (time->tv_sec < 0 || time->tv_nsec < 0 || time->tv_nsec >= 1000000000) return;
  ULong nanoseconds =
      MIN(time->tv_sec, LONGEST_COUNTED_SLEEP_SECONDS) * 1000000000ULL + time->tv_nsec;
  note_present();
  players[holder].sleeps_until = now() + nanoseconds;
  turn_count += nanoseconds / NANOSECONDS_PER_INSTRUCTION;
  choose_holder();
}

void turns_before_call(UInt number, const UWord *arguments) {
  if (!turns_enabled || ending) return;
  players[current->tid].in_kernel = True;
  if (number == __NR_nanosleep) count_sleep(arguments[0]);
  if (number == __NR_clock_nanosleep && !(arguments[1] & TIMER_ABSOLUTE)) count_sleep(arguments[2]);
  if (number == __NR_sched_yield && turn_synchronise_limit != NO_LIMIT) {
    turn_count = MIN(turn_count + LEAD_INSTRUCTIONS, turn_run_limit + 1);
  }
}

void turns_after_call(void) {
  if (turns_enabled) players[current->tid].in_kernel = False;
}

// The holder may be waiting for input that only another thread can give.
static void relieve_blocked_holder(void) {
  Player *player = &players[holder];
  if (!holder || !player->in_kernel || player->sleeps_until) return;
  if (task_state(player->kernel_id) == 'S' &&
      __atomic_load_n(&player->in_kernel, __ATOMIC_SEQ_CST)) {
    note_present();
    player->standing = OUTSIDE;
    choose_holder();
  }
}

// The kernel clears the word after Valgrind has let go of the thread, at no fixed moment.
static void await_last_exit(void) {
  Addr word = pending_exit_word;
  pending_exit_word = 0;
  if (!word || !is_readable(word, sizeof(Int))) return;
  ULong deadline = now() + EXIT_PATIENCE_SECONDS * 1000000000ULL;
  while (__atomic_load_n((Int *)word, __ATOMIC_ACQUIRE) != 0 && now() < deadline) {
    struct vki_timespec nap = {0, 10000};
    kernel_call(__NR_nanosleep, (UWord)&nap, 0, 0, 0, 0);
  }
}

static void come_back(ThreadId tid) {
  Player *player = &players[tid];
  Bool woken_early = player->sleeps_until > now();
  if (woken_early) {
    player->count = present;
    if (holder == tid) turn_count = present;
  }
  if (holder != tid && (woken_early || player->standing == OUTSIDE)) turn_resume(tid);
  player->ready_since = MAX(player->ready_since, woken_early ? 0 : player->sleeps_until);
  player->sleeps_until = 0;
}

void __real_vgModuleLocal_acquire_sched_lock(void *lock);
void vgModuleLocal_release_sched_lock(void *lock);

static ThreadId calling_player(void) {
  Int kernel_id = VG_(gettid)();
  for (ThreadId tid = 1; tid < players_end; tid++) {
    if (players[tid].kernel_id == kernel_id) return tid;
  }
  return 0;
}

static void await_turn(ThreadId tid, void *lock) {
  Player *player = &players[tid];
  while (!ending && holder != tid) {
    Int rings = player->doorbell;
    ULong patience = (ULong)threads_live() * PATROL_NANOSECONDS_PER_THREAD;
    struct vki_timespec timeout = {patience / 1000000000, patience % 1000000000};
    vgModuleLocal_release_sched_lock(lock);
    kernel_call(__NR_futex, (UWord)&player->doorbell, VKI_FUTEX_WAIT | VKI_FUTEX_PRIVATE_FLAG,
                rings, (UWord)&timeout, 0);
    __real_vgModuleLocal_acquire_sched_lock(lock);
    if (ending || holder == tid) break;
    if (player->standing == SUSPENDED) futex_check_outside(tid);
    relieve_blocked_holder();
  }
}

// Every thread passes through here before it runs, and stays until it has the turn.
void __wrap_vgModuleLocal_acquire_sched_lock(void *lock) {
  ThreadId tid = players ? calling_player() : 0;
  if (tid) __atomic_store_n(&players[tid].in_kernel, False, __ATOMIC_SEQ_CST);
  __real_vgModuleLocal_acquire_sched_lock(lock);
  // A new thread is known only once its parent has let go of the lock.
  if (!players || ending || !(tid || (tid = calling_player()))) return;
  come_back(tid);
  await_turn(tid, lock);
  if (ending) return;
  await_last_exit();
  futex_finish_wait(tid);
}

void __real_vgPlain_nuke_all_threads_except(ThreadId survivor, Int reason);

// The process ends or executes another program. Every thread must run to see that.
void __wrap_vgPlain_nuke_all_threads_except(ThreadId survivor, Int reason) {
  __real_vgPlain_nuke_all_threads_except(survivor, reason);
  ending = True;
  for (ThreadId tid = 1; tid < players_end; tid++) ring_doorbell(&players[tid]);
}
