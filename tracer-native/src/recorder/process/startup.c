// SPDX-License-Identifier: GPL-2.0-or-later
#include "process/startup.h"

#include "process/exec.h"
#include "ring/session.h"

enum { AUXV_END = 0, SET_NAME = 15 };

extern Int VG_(cl_cmdline_fd);
extern UWord *VG_(client_auxv);
extern struct { Int fd; } VG_(log_output_sink);
Int VG_(access)(const HChar *path, Bool read, Bool write, Bool execute);
Int VG_(safe_fd)(Int fd);
HChar *__real_vgPlain_getenv(const HChar *name);

// Valgrind keeps its copies of /proc/self files there, and would not start without such a folder.
static HChar *temporary_folder(void) {
  HChar *named = __real_vgPlain_getenv("TMPDIR");
  if (named && VG_(access)(named, False, True, True) == 0) return named;
  return VG_(access)("/tmp", False, True, True) == 0 ? "/tmp" : "/dev/shm";
}

// The tool holds Valgrind's core, and is its own launcher. Valgrind's variables are the program's.
HChar *__wrap_vgPlain_getenv(const HChar *name) {
  if (VG_STREQ(name, "VALGRIND_LAUNCHER")) return OWN_EXECUTABLE;
  if (VG_STREQ(name, "TMPDIR")) return temporary_folder();
  return VG_STREQ(name, "VALGRIND_LIB") ? NULL : __real_vgPlain_getenv(name);
}

// The first stack holds argc, argv, the environment and the auxiliary vector, with no gaps.
static void remove_from_stack(HChar **slot) {
  UWord *end = VG_(client_auxv);
  while (*end != AUXV_END) end += 2;
  VG_(memmove)(slot, slot + 1, (Addr)(end + 2) - (Addr)(slot + 1));
  if (slot < VG_(client_envp)) VG_(client_envp)--;
  VG_(client_auxv)--;
}

// Valgrind puts a library of its own first in LD_PRELOAD. The tool has no use for it.
static void restore_preload(void) {
  static const HChar name[] = "LD_PRELOAD=", library[] = "/vgpreload_core-amd64-linux.so";
  for (HChar **entry = VG_(client_envp); *entry; entry++) {
    HChar *rest = VG_STREQN(sizeof name - 1, *entry, name) ? VG_(strstr)(*entry, library) : NULL;
    if (!rest) continue;
    rest += sizeof library - 1;
    if (*rest == ':') {
      VG_(memmove)(*entry + sizeof name - 1, rest + 1, VG_(strlen)(rest));
    } else {
      remove_from_stack(entry--);
    }
  }
}

// The stack has both the path and argv[0]. A script's interpreter gets the first, a binary the
// second.
static HChar **restore_arguments(void) {
  HChar **end = VG_(client_envp) - 1;
  HChar **path = end - VG_(sizeXA)(VG_(args_for_client)) - 1;
  HChar **argv = path;
  while ((Word)argv[-1] != end - argv) argv--;
  remove_from_stack(path == argv ? path : path + 1);
  ((Word *)argv)[-1]--;
  VG_(removeIndexXA)(VG_(args_for_client), 0);
  return argv;
}

static void restore_proc_files(HChar **argv) {
  kernel_call(__NR_ftruncate, VG_(cl_cmdline_fd), 0, 0, 0, 0);
  VG_(lseek)(VG_(cl_cmdline_fd), 0, VKI_SEEK_SET);
  for (; *argv; argv++) VG_(write)(VG_(cl_cmdline_fd), *argv, VG_(strlen)(*argv) + 1);
  kernel_call(__NR_prctl, SET_NAME, (UWord)VG_(basename)(VG_(args_the_exename)), 0, 0, 0);
}

// Valgrind's --log-file would leave a low descriptor open, and empty the log at each exec.
static void open_log(void) {
  Int fd = VG_(fd_open)(session_path("log"), VKI_O_WRONLY | VKI_O_APPEND, 0);
  if (fd >= 0) VG_(log_output_sink).fd = VG_(safe_fd)(fd);
}

void startup_restore(void) {
  open_log();
  restore_preload();
  restore_proc_files(restore_arguments());
}
