// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/channels.h"

#include "hooks/readiness.h"
#include "ring/threads.h"

enum { SYS_EPOLL_PWAIT2 = 441, MAX_CLOSED_AT_ONCE = 1024 };

enum { FILE_UNLOCK = 8, MAX_LOCKED_DESCRIPTOR = 1 << 16 };

// The descriptors through which a file has been locked. Closing one gives the lock up.
static Bool locked_through[MAX_LOCKED_DESCRIPTOR];

static ULong channel_of_file_locks(void) { return channel_key(FAMILY_QUEUE, 1); }

// Unlike F_SETLK, these also keep out the other threads of the process.
static Bool sets_own_lock(UWord command) {
  return command == VKI_F_OFD_SETLK || command == VKI_F_OFD_SETLKW;
}

static void after_file_lock(UInt fd) {
  if (fd < MAX_LOCKED_DESCRIPTOR) locked_through[fd] = True;
  emit1(EVENT_RECEIVE, channel_of_file_locks());
}

static ULong sent_by_closing(Int fd) {
  if ((UInt)fd < MAX_LOCKED_DESCRIPTOR && locked_through[fd]) {
    locked_through[fd] = False;
    return channel_of_file_locks();
  }
  Endpoint endpoint = endpoint_of(fd);
  return endpoint.sends_on_close ? endpoint.send : NO_CHANNEL;
}

// Sends on all channels but one, and returns that. A range often ends at the highest number of all.
static ULong send_by_closing_all(UInt first, UInt last, UInt flags) {
  ULong latest = NO_CHANNEL;
  last = MIN(last, first + MAX_CLOSED_AT_ONCE);
  for (UInt fd = first; fd <= last && !(flags & CLOSE_RANGE_CLOEXEC) && (Int)fd >= 0; fd++) {
    ULong channel = sent_by_closing(fd);
    if (channel != NO_CHANNEL && latest != NO_CHANNEL) emit1(EVENT_SEND, latest);
    if (channel != NO_CHANNEL) latest = channel;
  }
  return latest;
}

ULong channel_sent(UInt number, const UWord *arguments) {
  switch (number) {
    case __NR_write:
    case __NR_writev:
    case __NR_pwritev2:
    case __NR_sendto:
    case __NR_sendmsg:
    case __NR_sendmmsg:
    case __NR_sendfile:
    case __NR_vmsplice:
    case __NR_shutdown:
    case __NR_timerfd_settime:
    case __NR_epoll_ctl:
      return endpoint_of(arguments[0]).send;
    case __NR_tee:
      return endpoint_of(arguments[1]).send;
    case __NR_splice:
      return endpoint_of(arguments[2]).send;
    case __NR_close:
      return sent_by_closing(arguments[0]);
    case __NR_dup2:
    case __NR_dup3:
      return (Int)arguments[0] == (Int)arguments[1] ? NO_CHANNEL : sent_by_closing(arguments[1]);
    case __NR_close_range:
      return send_by_closing_all(arguments[0], arguments[1], arguments[2]);
    case __NR_flock:
      return arguments[1] & FILE_UNLOCK ? channel_of_file_locks() : NO_CHANNEL;
    case __NR_fcntl:
      return sets_own_lock(arguments[1]) ? channel_of_file_locks() : NO_CHANNEL;
    case __NR_timer_settime:
    case __NR_setitimer:
    case __NR_alarm:
      return channel_of_signals();
    case __NR_mq_notify:
      // glibc's helper thread gets the notice through a netlink socket.
      return channel_key(FAMILY_OTHER, 0);
    case __NR_connect:
      return channel_of_address(arguments[1]);
    case __NR_mq_timedsend:
    case __NR_msgsnd:
    case __NR_semop:
    case __NR_semtimedop:
      return channel_key(FAMILY_QUEUE, 0);
    case __NR_kill:
    case __NR_tkill:
    case __NR_rt_sigqueueinfo:
      return arguments[1] ? channel_of_signals() : NO_CHANNEL;
    case __NR_tgkill:
    case __NR_rt_tgsigqueueinfo:
      return arguments[2] ? channel_of_signals() : NO_CHANNEL;
    default:
      return NO_CHANNEL;
  }
}

static void receive_from(Int fd) {
  ULong channel = endpoint_of(fd).receive;
  if (channel != NO_CHANNEL) emit1(EVENT_RECEIVE, channel);
}

static void emit_received(UInt number, const UWord *arguments, Long result) {
  switch (number) {
    case __NR_read:
    case __NR_readv:
    case __NR_preadv2:
    case __NR_recvfrom:
    case __NR_recvmsg:
    case __NR_recvmmsg:
    case __NR_splice:
    case __NR_tee:
    case __NR_accept:
    case __NR_accept4:
      receive_from(arguments[0]);
      break;
    case __NR_poll:
    case __NR_ppoll:
      if (result > 0) readiness_after_poll(arguments[0], (UInt)arguments[1]);
      break;
    case __NR_select:
    case __NR_pselect6:
      if (result > 0) readiness_after_select(arguments[0], arguments + 1);
      break;
    case __NR_epoll_ctl:
      readiness_after_epoll_control(arguments[0], arguments[1], arguments[2], arguments[3]);
      break;
    case __NR_epoll_wait:
    case __NR_epoll_pwait:
    case SYS_EPOLL_PWAIT2:
      if (result > 0) readiness_after_epoll_wait(arguments[0], arguments[1], result);
      break;
    case __NR_mq_timedreceive:
    case __NR_msgrcv:
    case __NR_semop:
    case __NR_semtimedop:
      emit1(EVENT_RECEIVE, channel_key(FAMILY_QUEUE, 0));
      break;
    case __NR_flock:
      if (!(arguments[1] & FILE_UNLOCK)) after_file_lock(arguments[0]);
      break;
    case __NR_fcntl:
      if (sets_own_lock(arguments[1])) after_file_lock(arguments[0]);
      break;
    case __NR_rt_sigtimedwait:
      emit1(EVENT_RECEIVE, channel_of_signals());
      break;
    default:
      break;
  }
}

void channels_after_call(UInt number, const UWord *arguments, Long result) {
  if (result >= 0) emit_received(number, arguments, result);
  if (result == -VKI_EBADF && kernel_call(__NR_fcntl, arguments[0], VKI_F_GETFD, 0, 0, 0) < 0) {
    emit0(EVENT_BAD_DESCRIPTOR);
  }
  if (number == __NR_close) readiness_after_close(arguments[0]);
  endpoints_after_call(number, arguments, result);
}
