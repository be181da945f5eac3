// SPDX-License-Identifier: GPL-2.0-or-later
#include "ring/session.h"

const HChar *session_folder;
Long session_consumer;

const HChar *session_path(const HChar *name) {
  static HChar path[VKI_PATH_MAX];
  VG_(snprintf)(path, sizeof path, "%s/%s", session_folder, name);
  return path;
}

// Leaves the text empty if the file cannot be read.
static void read_task_file(Long kernel_id, const HChar *name, HChar *text, Int room) {
  VG_(sprintf)(text, "/proc/%lld/%s", kernel_id, name);
  Int fd = VG_(fd_open)(text, VKI_O_RDONLY, 0);
  Int length = fd < 0 ? 0 : VG_(read)(fd, text, room - 1);
  if (fd >= 0) VG_(close)(fd);
  text[MAX(length, 0)] = 0;
}

HChar task_state(Long kernel_id) {
  HChar text[128];
  read_task_file(kernel_id, "stat", text, sizeof text);
  const HChar *name_end = VG_(strrchr)(text, ')');
  return name_end && name_end[1] ? name_end[2] : 0;
}

static ULong signal_set(const HChar *status, const HChar *label) {
  const HChar *line = VG_(strstr)(status, label);
  return line ? VG_(strtoull16)(line + VG_(strlen)(label), NULL) : ~0ULL;
}

ULong task_pending_signals(Long kernel_id) {
  static HChar status[16384];
  read_task_file(kernel_id, "status", status, sizeof status);
  return signal_set(status, "\nSigPnd:\t") | signal_set(status, "\nShdPnd:\t");
}

// A killed process that nobody has waited for still takes signals.
Bool session_consumer_alive(void) {
  return kernel_call(__NR_kill, session_consumer, 0, 0, 0, 0) != -VKI_ESRCH &&
         task_state(session_consumer) != 'Z';
}

Bool session_open(void) {
  // Opening, unlike access(), goes by the effective user, whom a server may have changed.
  Int fd = VG_(fd_open)(session_path("hooks"), VKI_O_RDONLY, 0);
  if (fd < 0) return False;
  VG_(close)(fd);
  return session_consumer_alive();
}

Bool session_closed(void) {
  Long result = kernel_call(__NR_access, (UWord)session_path("hooks"), 0, 0, 0, 0);
  return result == -VKI_ENOENT || !session_consumer_alive();
}

void session_tidy(void) {
  if (session_consumer_alive()) return;
  VG_(unlink)(session_path("hooks"));
  VG_(unlink)(session_path("log"));
  if (VG_(unlink)(session_path("in-use")) != 0) return;
  if (kernel_call(__NR_rmdir, (UWord)session_folder, 0, 0, 0, 0) == 0) return;
  // A ring is left that nobody opened. By this file, a later run knows the folder and clears it.
  VG_(close)(VG_(fd_open)(session_path("in-use"), VKI_O_WRONLY | VKI_O_CREAT, 0600));
}
