// SPDX-License-Identifier: GPL-2.0-or-later
#include "process/limits.h"

enum {
  // Valgrind keeps its descriptors at the top of the range, and the kernel's table grows to match.
  MAX_DESCRIPTORS = 1 << 20,
  USUAL_STACK_BYTES = 16 << 20,  // all that Valgrind gives the main thread unless told
  MAX_STACK_BYTES = 1 << 30,
};

extern Int VG_(fd_soft_limit), VG_(fd_hard_limit);
extern Word VG_(clo_main_stacksize);
extern struct vki_rlimit VG_(client_rlimit_data), VG_(client_rlimit_stack);
Int __real_vgPlain_getrlimit(Int resource, struct vki_rlimit *limit);

static struct vki_rlimit files;  // as the program knows it
static struct vki_rlimit requested_files;
static Int first_reserved_fd;

// Valgrind asks at start-up, before it makes the stack and reserves descriptors.
Int __wrap_vgPlain_getrlimit(Int resource, struct vki_rlimit *limit) {
  Int result = __real_vgPlain_getrlimit(resource, limit);
  if (result != 0 || first_reserved_fd) return result;
  if (resource == VKI_RLIMIT_NOFILE) {
    files = *limit;
    limit->rlim_cur = MIN(limit->rlim_max, MAX_DESCRIPTORS);
  } else if (resource == VKI_RLIMIT_STACK && limit->rlim_cur > USUAL_STACK_BYTES) {
    VG_(clo_main_stacksize) = MIN(limit->rlim_cur, MAX_STACK_BYTES);
  }
  return 0;
}

static void enforce_files(void) {
  VG_(fd_hard_limit) = first_reserved_fd;
  VG_(fd_soft_limit) = MIN(files.rlim_cur, (UWord)first_reserved_fd);
}

void limits_init(void) {
  first_reserved_fd = VG_(fd_hard_limit);
  enforce_files();
}

// Where a call takes a new limit on this process's files, and where it puts the old one.
typedef struct {
  struct vki_rlimit *new_limit, *old_limit;
} FileLimitCall;

static FileLimitCall file_limit_call(UInt number, const UWord *arguments) {
  if (number == __NR_prlimit64 && (UInt)arguments[1] == VKI_RLIMIT_NOFILE &&
      ((Int)arguments[0] == 0 || (Int)arguments[0] == VG_(getpid)())) {
    return (FileLimitCall){(void *)arguments[2], (void *)arguments[3]};
  }
  void *limit = (UInt)arguments[0] == VKI_RLIMIT_NOFILE ? (void *)arguments[1] : NULL;
  return (FileLimitCall){number == __NR_setrlimit ? limit : NULL,
                         number == __NR_getrlimit ? limit : NULL};
}

static Bool kernel_allows(UWord hard_limit) {
  struct vki_rlimit real;
  __real_vgPlain_getrlimit(VKI_RLIMIT_NOFILE, &real);
  real.rlim_max = MAX(real.rlim_max, hard_limit);
  return VG_(setrlimit)(VKI_RLIMIT_NOFILE, &real) == 0;
}

// Valgrind grants only a request that keeps its own hard limit, so that is lent for the call.
void limits_before_call(UInt number, const UWord *arguments) {
  const struct vki_rlimit *request = file_limit_call(number, arguments).new_limit;
  if (!request || !is_readable((Addr)request, sizeof *request)) return;
  requested_files = *request;
  if (kernel_allows(request->rlim_max)) VG_(fd_hard_limit) = request->rlim_max;
}

void limits_after_call(UInt number, const UWord *arguments, Long result) {
  FileLimitCall call = file_limit_call(number, arguments);
  if (call.old_limit && result == 0) *call.old_limit = files;
  if (!call.new_limit) return;
  if (result == 0) files = requested_files;
  enforce_files();
}

void limits_before_exec(void) {
  VG_(setrlimit)(VKI_RLIMIT_NOFILE, &files);
  VG_(setrlimit)(VKI_RLIMIT_STACK, &VG_(client_rlimit_stack));
  VG_(setrlimit)(VKI_RLIMIT_DATA, &VG_(client_rlimit_data));
}
