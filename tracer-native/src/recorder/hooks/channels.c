// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/channels.h"

#include "ring/threads.h"

enum { ANY_CHANNEL = 0, SYS_EPOLL_PWAIT2 = 441, SOCKET_TYPE = 3, CLOSE_RANGE_CLOEXEC = 4 };

// A key has its family in the top byte.
typedef enum {
  FAMILY_FIFO = 1,
  FAMILY_DESCRIPTOR,  // an eventfd, or one direction of a socket pair
  FAMILY_CONNECTION,  // one direction of a TCP connection
  FAMILY_LISTENER,
  FAMILY_SIGNALS,
  FAMILY_EPOLL,
  FAMILY_QUEUE,
  FAMILY_OTHER,  // every other socket or anonymous object shares one key
} Family;

typedef struct {
  Bool known;
  Bool sends_on_close;
  ULong send, receive;
} Endpoint;

static Endpoint *endpoints;  // by descriptor
static UInt endpoint_count;
static ULong descriptors_made;

static ULong key(Family family, ULong identity) {
  return (ULong)family << 56 | (identity & ((1ULL << 56) - 1));
}

ULong channel_of_signals(void) { return key(FAMILY_SIGNALS, 0); }

static void remember(Int fd, Endpoint endpoint) {
  if (fd < 0 || ((UInt)fd >= endpoint_count && !endpoint.known)) return;
  if ((UInt)fd >= endpoint_count) {
    UInt count = 2 * fd + 64;
    endpoints = VG_(realloc)("faultline.endpoints", endpoints, count * sizeof *endpoints);
    VG_(memset)(endpoints + endpoint_count, 0, (count - endpoint_count) * sizeof *endpoints);
    endpoint_count = count;
  }
  endpoints[fd] = endpoint;
}

static void forget(Int fd) { remember(fd, (Endpoint){0}); }

// The port of an IPv4 or IPv6 address, in network order, or 0. Both keep it in the same place.
static UInt port_of(const struct vki_sockaddr_in *address) {
  Bool internet = address->sin_family == VKI_AF_INET || address->sin_family == VKI_AF_INET6;
  return internet ? address->sin_port : 0;
}

static UInt port_by_call(UInt number, Int fd) {
  struct vki_sockaddr_in address = {0};
  Int length = sizeof address;
  return kernel_call(number, fd, (UWord)&address, (UWord)&length, 0, 0) == 0 ? port_of(&address)
                                                                             : 0;
}

static Endpoint inspect_socket(Int fd) {
  Int type = 0, length = sizeof type;
  kernel_call(__NR_getsockopt, fd, VKI_SOL_SOCKET, SOCKET_TYPE, (UWord)&type, (UWord)&length);
  ULong local = type == VKI_SOCK_STREAM ? port_by_call(__NR_getsockname, fd) : 0;
  if (!local) return (Endpoint){True, True, key(FAMILY_OTHER, 0), key(FAMILY_OTHER, 0)};
  ULong peer = port_by_call(__NR_getpeername, fd);
  if (!peer) return (Endpoint){False, False, NO_CHANNEL, key(FAMILY_LISTENER, local)};
  return (Endpoint){True, True, key(FAMILY_CONNECTION, local << 16 | peer),
                    key(FAMILY_CONNECTION, peer << 16 | local)};
}

static Endpoint inspect(Int fd) {
  struct vki_stat status;
  if (kernel_call(__NR_fstat, fd, (UWord)&status, 0, 0, 0) != 0) return (Endpoint){0};
  if (VKI_S_ISFIFO(status.st_mode)) {
    Long mode = kernel_call(__NR_fcntl, fd, VKI_F_GETFL, 0, 0, 0) & VKI_O_ACCMODE;
    ULong fifo = key(FAMILY_FIFO, status.st_ino);
    return (Endpoint){True, mode != VKI_O_RDONLY, fifo, fifo};
  }
  if (VKI_S_ISSOCK(status.st_mode)) return inspect_socket(fd);
  ULong channel = status.st_mode & VKI_S_IFMT ? NO_CHANNEL : key(FAMILY_OTHER, 0);
  return (Endpoint){True, False, channel, channel};
}

static Endpoint endpoint_of(Int fd) {
  if (fd >= 0 && (UInt)fd < endpoint_count && endpoints[fd].known) return endpoints[fd];
  Endpoint endpoint = inspect(fd);
  remember(fd, endpoint);
  return endpoint;
}

static ULong sent_by_closing(Int fd) {
  Endpoint endpoint = endpoint_of(fd);
  return endpoint.sends_on_close ? endpoint.send : NO_CHANNEL;
}

static ULong sent_by_connecting(Addr address) {
  UInt port = is_readable(address, 4) ? port_of((const void *)address) : 0;
  return key(port ? FAMILY_LISTENER : FAMILY_OTHER, port);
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
      return endpoint_of(arguments[0]).send;
    case __NR_tee:
      return endpoint_of(arguments[1]).send;
    case __NR_splice:
      return endpoint_of(arguments[2]).send;
    case __NR_close:
      return sent_by_closing(arguments[0]);
    case __NR_connect:
      return sent_by_connecting(arguments[1]);
    case __NR_epoll_ctl:
      return key(FAMILY_EPOLL, 0);
    case __NR_mq_timedsend:
    case __NR_msgsnd:
    case __NR_semop:
    case __NR_semtimedop:
      return key(FAMILY_QUEUE, 0);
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
    case __NR_select:
    case __NR_pselect6:
    case __NR_epoll_wait:
    case __NR_epoll_pwait:
    case SYS_EPOLL_PWAIT2:
      if (result > 0) emit1(EVENT_RECEIVE, ANY_CHANNEL);
      break;
    case __NR_mq_timedreceive:
    case __NR_msgrcv:
    case __NR_semop:
    case __NR_semtimedop:
      emit1(EVENT_RECEIVE, key(FAMILY_QUEUE, 0));
      break;
    case __NR_rt_sigtimedwait:
      emit1(EVENT_RECEIVE, channel_of_signals());
      break;
    default:
      break;
  }
}

static void follow_descriptors(UInt number, const UWord *arguments, Long result) {
  ULong first = key(FAMILY_DESCRIPTOR, descriptors_made), second = first + 1;
  switch (number) {
    case __NR_eventfd:
    case __NR_eventfd2:
      remember(result, (Endpoint){True, False, first, first});
      descriptors_made++;
      break;
    case __NR_socketpair:
      remember(((const Int *)arguments[3])[0], (Endpoint){True, True, first, second});
      remember(((const Int *)arguments[3])[1], (Endpoint){True, True, second, first});
      descriptors_made += 2;
      break;
    case __NR_signalfd:
    case __NR_signalfd4:
      remember(result, (Endpoint){True, False, NO_CHANNEL, channel_of_signals()});
      break;
    case __NR_fcntl:
      if (arguments[1] != VKI_F_DUPFD && arguments[1] != VKI_F_DUPFD_CLOEXEC) break;
      __attribute__((fallthrough));
    case __NR_dup:
    case __NR_dup2:
    case __NR_dup3:
      remember(result,
               (UInt)arguments[0] < endpoint_count ? endpoints[(UInt)arguments[0]] : (Endpoint){0});
      break;
    case __NR_close_range:
      if (arguments[2] & CLOSE_RANGE_CLOEXEC) break;
      for (UInt fd = arguments[0]; fd <= (UInt)arguments[1] && fd < endpoint_count; fd++)
        forget(fd);
      break;
    default:
      break;
  }
}

void channels_after_call(UInt number, const UWord *arguments, Long result) {
  if (number == __NR_close || number == __NR_connect || number == __NR_bind) forget(arguments[0]);
  if (result < 0) return;
  emit_received(number, arguments, result);
  follow_descriptors(number, arguments, result);
}
