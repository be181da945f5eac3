// SPDX-License-Identifier: GPL-2.0-or-later
// Valgrind's tool interface, and the few functions of its core that it does not publish.
#pragma once

#include "pub_tool_basics.h"
#include "pub_tool_vki.h"
#include "pub_tool_aspacemgr.h"
#include "pub_tool_xarray.h"
#include "pub_tool_clientstate.h"
#include "pub_tool_guest.h"
#include "pub_tool_hashtable.h"
#include "pub_tool_libcassert.h"
#include "pub_tool_libcbase.h"
#include "pub_tool_libcfile.h"
#include "pub_tool_libcprint.h"
#include "pub_tool_libcproc.h"
#include "pub_tool_machine.h"
#include "pub_tool_mallocfree.h"
#include "pub_tool_options.h"
#include "pub_tool_threadstate.h"
#include "pub_tool_tooliface.h"
#include "pub_tool_vkiscnums.h"

#define UNUSED __attribute__((unused))
#define GUEST(field) offsetof(VexGuestAMD64State, field)
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

extern Bool VG_(clo_trace_children);
SysRes VG_(do_syscall)(UWord number, UWord, UWord, UWord, UWord, UWord, UWord, UWord, UWord);
SysRes VG_(am_shared_mmap_file_float_valgrind)(SizeT length, UInt protection, Int fd, Off64T at);
SysRes VG_(am_mmap_file_float_valgrind)(SizeT length, UInt protection, Int fd, Off64T at);
void VG_(discard_translations)(Addr start, ULong length, const HChar *who);
SysRes VG_(do_sys_sigprocmask)(ThreadId tid, Int how, vki_sigset_t *set, vki_sigset_t *old);
SysRes VG_(do_sys_sigaction)(Int signal, const vki_sigaction_toK_t *, vki_sigaction_fromK_t *);
void VG_(demangle)(Bool cxx, Bool z_encoding, const HChar *name, const HChar **result);

// A system call's result as the kernel gives it: the value, or minus the error number.
static inline Long kernel_result(SysRes result) {
  return sr_isError(result) ? -(Long)sr_Err(result) : (Long)sr_Res(result);
}

static inline Long kernel_call(UWord number, UWord a, UWord b, UWord c, UWord d, UWord e) {
  return kernel_result(VG_(do_syscall)(number, a, b, c, d, e, 0, 0, 0));
}

static inline Bool is_readable(Addr address, SizeT length) {
  return address + length >= address && VG_(am_is_valid_for_client)(address, length, VKI_PROT_READ);
}

// With its terminator, as strndup would copy it. It is 0 if the string is not readable.
static inline SizeT string_size(Addr start, SizeT max_length) {
  for (Addr at = start; at - start < max_length; at++) {
    if ((at == start || VG_IS_PAGE_ALIGNED(at)) && !is_readable(at, 1)) return 0;
    if (!*(const HChar *)at) return at - start + 1;
  }
  return max_length + 1;
}

static inline ULong guest_register(ThreadId tid, PtrdiffT offset) {
  ULong value;
  VG_(get_shadow_regs_area)(tid, (UChar *)&value, 0, offset, sizeof value);
  return value;
}

// A linear congruential generator, of whose state only the high half is any good.
static inline UInt next_random(ULong *state) {
  *state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
  return *state >> 32;
}

static inline ULong clock_nanoseconds(Int clock) {
  struct vki_timespec now = {0};
  kernel_call(__NR_clock_gettime, clock, (UWord)&now, 0, 0, 0);
  return now.tv_sec * 1000000000ULL + now.tv_nsec;
}
