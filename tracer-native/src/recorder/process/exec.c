// SPDX-License-Identifier: GPL-2.0-or-later
#include "process/exec.h"

#include "process/limits.h"
#include "ring/ring.h"

// The kernel's limits on arguments and environment, and room for the words that Valgrind adds.
enum { LONGEST_STRING = 128 << 10, MOST_BYTES = 6 << 20, VALGRINDS_BYTES = 2048, TOO_BIG = 7 };

extern Int VG_(cl_exec_fd);
extern struct vki_rlimit VG_(client_rlimit_stack);
SysRes VG_(mk_SysRes_Error)(UWord error);
SysRes __real_vgPlain_pre_exec_check(const HChar *path, Int *descriptor, Bool allows_set_id);
SysRes __real_vgPlain_do_syscall(UWord number, UWord, UWord, UWord, UWord, UWord, UWord, UWord,
                                 UWord);

// As the program passed them. Valgrind has checked them by the time that they are used.
static const HChar *const *program_argv;
static UWord program_environment;

void exec_before_call(UInt number, const UWord *arguments) {
  if (number != __NR_execve && number != __NR_execveat) return;
  arguments += number == __NR_execveat;
  program_argv = (const HChar *const *)arguments[1];
  program_environment = arguments[2];
}

// Of a list's strings and pointers. One string that is too long counts as too many bytes.
static SizeT bytes_of(Addr list) {
  SizeT bytes = 0;
  for (Addr at = list; at && is_readable(at, sizeof at) && *(const Addr *)at; at += sizeof at) {
    SizeT size = string_size(*(const Addr *)at, LONGEST_STRING);
    bytes += size > LONGEST_STRING ? MOST_BYTES : size + sizeof at;
  }
  return bytes;
}

// Valgrind cannot survive an exec that fails after this check, and xargs counts on surviving E2BIG.
SysRes __wrap_vgPlain_pre_exec_check(const HChar *path, Int *descriptor, Bool allows_set_id) {
  SysRes outcome = __real_vgPlain_pre_exec_check(path, descriptor, allows_set_id);
  if (sr_isError(outcome) || !program_argv) return outcome;
  SizeT room = MAX(LONGEST_STRING, MIN(MOST_BYTES, VG_(client_rlimit_stack).rlim_cur / 4));
  SizeT bytes = bytes_of((Addr)program_argv) + bytes_of(program_environment) + VALGRINDS_BYTES;
  return bytes > room ? VG_(mk_SysRes_Error)(TOO_BIG) : outcome;
}

// Valgrind would look for a bare name on the PATH, and take /proc/self/exe for the tool.
static const HChar *path_for_valgrind(const HChar *path) {
  static HChar spelt[VKI_PATH_MAX + 2];
  if (VG_STREQ(path, "/proc/self/exe") || VG_STREQ(path, OWN_EXECUTABLE)) {
    HChar link[48];
    VG_(sprintf)(link, "/proc/thread-self/fd/%d", VG_(cl_exec_fd));
    return VG_(readlink)(link, spelt, VKI_PATH_MAX) > 0 ? spelt : path;
  }
  if (VG_(strchr)(path, '/')) return path;
  VG_(snprintf)(spelt, sizeof spelt, "./%s", path);
  return spelt;
}

// Valgrind's words are its name, its options, the program's path, and the arguments after argv[0].
static UWord with_whole_argv(const HChar *const *words) {
  XArray *all = VG_(newXA)(VG_(malloc), "faultline.exec", VG_(free), sizeof *words);
  Word path = 1 + VG_(sizeXA)(VG_(args_for_valgrind));
  const HChar *added[] = {"--", path_for_valgrind(words[path]), *program_argv ? *program_argv : ""};
  for (Word i = 0; i < path; i++) VG_(addToXA)(all, &words[i]);
  for (UInt i = 0; i < sizeof added / sizeof *added; i++) VG_(addToXA)(all, &added[i]);
  for (Word i = path + 1; words[i - 1]; i++) VG_(addToXA)(all, &words[i]);
  return (UWord)VG_(indexXA)(all, 0);
}

SysRes __wrap_vgPlain_do_syscall(UWord number, UWord a, UWord b, UWord c, UWord d, UWord e, UWord f,
                                 UWord g, UWord h) {
  if (number != __NR_execve || !program_argv) {
    return __real_vgPlain_do_syscall(number, a, b, c, d, e, f, g, h);
  }
  if (VG_(clo_trace_children)) b = with_whole_argv((const HChar *const *)b);
  limits_before_exec();
  SysRes failure = __real_vgPlain_do_syscall(number, a, b, program_environment, d, e, f, g, h);
  // Valgrind now gives up, and that must not pass for the end of the new program.
  ring_set_state(RING_RUNNING);
  return failure;
}
