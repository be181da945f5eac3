// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/cpu_clocks.h"

#include "schedule/carriers.h"
#include "schedule/turns.h"

enum {
  BILLION = 1000000000,
  MILLION = 1000000,
  USAGE_OF_THREAD = 1,
  // A negative clock id holds the complement of a kernel id, above these bits.
  CLOCK_KIND_BITS = 3,
  CLOCK_IS_OF_THREAD = 4,
};

typedef struct {
  Long correction;     // in nanoseconds, to the clock of its kernel thread
  ULong instructions;  // since the last settlement
  Long user, system;   // in microseconds, as getrusage last gave them
  Bool has_timer;
} Account;

static Account *accounts;  // NULL in a coarse recording
static ThreadId *debtors;  // the threads with instructions in their accounts
static UInt debtor_count;
static ULong carried_since;  // by the carrier's clock; 0 while it has run only its own thread
static ULong charged_until;  // a count of the holder's

void cpu_clocks_begin(void) {
  if (!accounts) {
    accounts = VG_(malloc)("faultline.accounts", VG_N_THREADS * sizeof *accounts);
    debtors = VG_(malloc)("faultline.debtors", VG_N_THREADS * sizeof *debtors);
  }
  VG_(memset)(accounts, 0, VG_N_THREADS * sizeof *accounts);
  carried_since = debtor_count = 0;
}

void cpu_clocks_thread_born(ThreadId tid) { accounts[tid] = (Account){0}; }

Bool cpu_clocks_allow(ThreadId next) {
  return !accounts[next].has_timer && !accounts[carrier()].has_timer;
}

void cpu_clocks_before_switch(void) {
  if (!carried_since) carried_since = clock_nanoseconds(VKI_CLOCK_THREAD_CPUTIME_ID);
  charged_until = turn_count;
}

void cpu_clocks_charge(ThreadId tid) {
  if (!carried_since) return;
  if (!accounts[tid].instructions) debtors[debtor_count++] = tid;
  accounts[tid].instructions += MAX((Long)(turn_count - charged_until), 1);
  charged_until = turn_count;
}

void cpu_clocks_settle(void) {
  if (!carried_since) return;
  Long spent = clock_nanoseconds(VKI_CLOCK_THREAD_CPUTIME_ID) - carried_since;
  ULong instructions = 0;
  for (UInt i = 0; i < debtor_count; i++) instructions += accounts[debtors[i]].instructions;
  while (debtor_count) {
    Account *debtor = &accounts[debtors[--debtor_count]];
    Long share = (double)spent * debtor->instructions / instructions;
    debtor->correction += share;
    debtor->instructions = 0;
    accounts[carrier()].correction -= share;
  }
  carried_since = 0;
}

// The thread whose processor time a clock counts, or 0.
static ThreadId owner_of(Int clock, ThreadId caller) {
  if (clock == VKI_CLOCK_THREAD_CPUTIME_ID) return caller;
  if (clock >= 0 || !(clock & CLOCK_IS_OF_THREAD)) return 0;
  Int kernel_id = ~(clock >> CLOCK_KIND_BITS);
  return kernel_id ? carrier_owner(kernel_id) : caller;
}

static void correct_time(const Account *account, struct vki_timespec *time) {
  Long corrected = MAX(time->tv_sec * BILLION + time->tv_nsec + account->correction, 0);
  *time = (struct vki_timespec){corrected / BILLION, corrected % BILLION};
}

static Long microseconds(struct vki_timeval time) { return time.tv_sec * MILLION + time.tv_usec; }

// Neither part may ever go back.
static void correct_usage(Account *account, struct vki_rusage *usage) {
  Long system = microseconds(usage->ru_stime);
  Long total = microseconds(usage->ru_utime) + system + account->correction / 1000;
  account->system = MAX(account->system, MIN(system, total - account->user));
  account->user = MAX(account->user, total - account->system);
  usage->ru_utime = (struct vki_timeval){account->user / MILLION, account->user % MILLION};
  usage->ru_stime = (struct vki_timeval){account->system / MILLION, account->system % MILLION};
}

void cpu_clocks_after_call(ThreadId tid, UInt number, const UWord *arguments) {
  if (!accounts) return;
  if (number == __NR_getrusage && (Int)arguments[0] == USAGE_OF_THREAD) {
    correct_usage(&accounts[tid], (void *)arguments[1]);
  } else if (number == __NR_clock_gettime || number == __NR_timer_create) {
    ThreadId owner = owner_of(arguments[0], tid);
    if (owner && number == __NR_timer_create) accounts[owner].has_timer = True;
    if (owner && number == __NR_clock_gettime) correct_time(&accounts[owner], (void *)arguments[1]);
  }
}
