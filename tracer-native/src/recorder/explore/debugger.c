// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/debugger.h"

#include "explore/control.h"
#include "pub_tool_gdbserver.h"
#include "ring/threads.h"
#include "schedule/valgrind_burst.h"

static Int claimed_pid;
static Long arrived = -1;  // the number of the thread that is at the point
static ThreadId due;

void debugger_claim(void) { claimed_pid = VG_(getpid)(); }

static void stop(ThreadId tid) {
  if (claimed_pid != VG_(getpid)()) return;
  control[CONTROL_STOPPED_PID] = claimed_pid;
  VG_(gdbserver)(tid);
}

void debugger_note_visit(UInt thread, ULong site, ULong visit) {
  if (site == control[CONTROL_STOP_SITE] && thread == control[CONTROL_STOP_THREAD] &&
      visit == control[CONTROL_STOP_VISIT])
    arrived = thread;
}

Bool debugger_stops_here(ThreadId tid) {
  if (arrived != thread_of(tid)->number) return False;
  arrived = -1;
  due = tid;
  valgrind_burst_end();
  return True;
}

void debugger_between_bursts(ThreadId tid) {
  if (due != tid) return;
  due = 0;
  stop(tid);
}

void debugger_note_failure(ThreadId tid) {
  if (control && control[CONTROL_STOPS_AT_FAILURE] && !control[CONTROL_STOPPED_PID]) stop(tid);
}
