// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/blocking.h"

enum { LONGEST_COUNTED_SLEEP_SECONDS = 1000000, POLL_OUT = 4 };

static Bool is_ready(Int fd, Short events) {
  struct vki_pollfd wanted = {.fd = fd, .events = events};
  return kernel_call(__NR_poll, (UWord)&wanted, 1, 0, 0, 0) != 0;
}

Bool call_will_wait(UInt number, const UWord *arguments) {
  switch (number) {
    case __NR_read:
    case __NR_readv:
    case __NR_recvfrom:
    case __NR_recvmsg:
    case __NR_recvmmsg:
    case __NR_accept:
    case __NR_accept4:
      return !is_ready(arguments[0], VKI_POLLIN);
    case __NR_write:
    case __NR_writev:
    case __NR_sendto:
    case __NR_sendmsg:
    case __NR_sendmmsg:
      return !is_ready(arguments[0], POLL_OUT);
    case __NR_futex:
      return (arguments[1] & ~VKI_FUTEX_PRIVATE_FLAG) != VKI_FUTEX_WAKE;
    case __NR_poll:
      return (Int)arguments[2] != 0;
    case __NR_epoll_wait:
    case __NR_epoll_pwait:
      return (Int)arguments[3] != 0;
    case CALL_FUTEX_WAITV:
    case __NR_ppoll:
    case __NR_select:
    case __NR_pselect6:
    case __NR_nanosleep:
    case __NR_clock_nanosleep:
    case __NR_pause:
    case __NR_rt_sigsuspend:
    case __NR_rt_sigtimedwait:
    case __NR_wait4:
    case __NR_waitid:
    case __NR_msgrcv:
    case __NR_mq_timedreceive:
    case __NR_semop:
    case __NR_semtimedop:
    case __NR_io_getevents:
    case __NR_fsync:
    case __NR_fdatasync:
      return True;
    default:
      return False;
  }
}

ULong call_sleep_length(UInt number, const UWord *arguments) {
  Bool relative = number == __NR_clock_nanosleep && !(arguments[1] & TIMER_ABSOLUTE);
  Addr duration = number == __NR_nanosleep ? arguments[0] : relative ? arguments[2] : 0;
  if (!duration || !is_readable(duration, sizeof(struct vki_timespec))) return 0;
  const struct vki_timespec *time = (const void *)duration;
  if (time->tv_sec < 0 || time->tv_nsec < 0 || time->tv_nsec >= 1000000000) return 0;
  return MIN(time->tv_sec, LONGEST_COUNTED_SLEEP_SECONDS) * 1000000000ULL + time->tv_nsec;
}

Bool call_suits_any_carrier(UInt number, const UWord *arguments) {
  if (number == __NR_clock_gettime) {
    return (Int)arguments[0] >= 0 && (Int)arguments[0] != VKI_CLOCK_THREAD_CPUTIME_ID;
  }
  return number == __NR_gettimeofday || number == __NR_time || number == __NR_getpid ||
         number == __NR_mprotect;
}
