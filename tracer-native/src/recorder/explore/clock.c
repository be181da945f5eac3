// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/clock.h"

enum { BILLION = 1000000000, CLOCKS = 12, READING_NANOSECONDS = 2000 };

static Bool detached, outside;
static ULong origins[CLOCKS];
static ULong elapsed;
static ULong counted_until;  // by the real monotonic clock

static ULong real_now(void) { return clock_nanoseconds(VKI_CLOCK_MONOTONIC); }

static Bool is_wall_clock(Int clock) {
  return clock >= 0 && clock < CLOCKS && clock != VKI_CLOCK_PROCESS_CPUTIME_ID &&
         clock != VKI_CLOCK_THREAD_CPUTIME_ID;
}

void clock_detach(void) {
  if (detached) return;
  for (Int clock = 0; clock < CLOCKS; clock++) origins[clock] = clock_nanoseconds(clock);
  counted_until = origins[VKI_CLOCK_MONOTONIC];
  detached = True;
}

Bool clock_is_detached(void) { return detached; }

Bool clock_follows_outside(void) { return outside; }

// It never lags afterwards, so no deadline that the kernel keeps comes early.
void clock_catch_up(ULong since) {
  if (!detached) return;
  ULong now = real_now();
  elapsed = MAX(elapsed + (now - MAX(since, counted_until)), now - origins[VKI_CLOCK_MONOTONIC]);
  counted_until = now;
}

ULong clock_now(Int clock) {
  if (!detached || !is_wall_clock(clock)) return clock_nanoseconds(clock);
  if (outside) clock_catch_up(0);
  return origins[clock] + elapsed;
}

void clock_advance(ULong nanoseconds) {
  if (!outside) elapsed += nanoseconds;
}

// An alarm that would only kill the program is a watchdog.
static Bool takes_alarms(ThreadId tid) {
  vki_sigaction_fromK_t action;
  vki_sigset_t blocked;
  VG_(do_sys_sigaction)(VKI_SIGALRM, NULL, &action);
  VG_(do_sys_sigprocmask)(tid, VKI_SIG_BLOCK, NULL, &blocked);
  return action.ksa_handler != VKI_SIG_DFL || (blocked.sig[0] >> (VKI_SIGALRM - 1) & 1);
}

void clock_before_call(ThreadId tid, UInt number, const UWord *arguments) {
  Bool starts_process = number == __NR_fork || number == __NR_vfork ||
                        (number == __NR_clone && !(arguments[0] & VKI_CLONE_THREAD));
  Bool sets_timer = number == __NR_timer_settime || number == __NR_timerfd_settime ||
                    ((number == __NR_alarm || number == __NR_setitimer) && takes_alarms(tid));
  if (outside || !(starts_process || sets_timer || number == __NR_socket)) return;
  clock_catch_up(real_now());
  outside = True;
}

void clock_after_call(ThreadId tid, UInt number, const UWord *arguments) {
  Bool reads_clock = number == __NR_clock_gettime && is_wall_clock(arguments[0]);
  if (!detached || !(reads_clock || number == __NR_gettimeofday || number == __NR_time)) return;
  clock_advance(READING_NANOSECONDS);
  ULong now = clock_now(reads_clock ? (Int)arguments[0] : VKI_CLOCK_REALTIME);
  Long seconds = now / BILLION;
  if (reads_clock) {
    *(struct vki_timespec *)arguments[1] = (struct vki_timespec){seconds, now % BILLION};
  } else if (number == __NR_time) {
    if (arguments[0]) *(Long *)arguments[0] = seconds;
    VG_(set_shadow_regs_area)(tid, 0, GUEST(guest_RAX), sizeof seconds, (const UChar *)&seconds);
  } else if (arguments[0]) {
    *(struct vki_timeval *)arguments[0] = (struct vki_timeval){seconds, now % BILLION / 1000};
  }
}
