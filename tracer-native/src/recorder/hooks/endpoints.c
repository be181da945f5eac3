// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/endpoints.h"

enum { SOCKET_TYPE = 3 };

static Endpoint *endpoints;  // by descriptor
static UInt endpoint_count;
static ULong descriptors_made;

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
  if (!local)
    return (Endpoint){True, True, channel_key(FAMILY_OTHER, 0), channel_key(FAMILY_OTHER, 0)};
  ULong peer = port_by_call(__NR_getpeername, fd);
  if (!peer) return (Endpoint){False, False, NO_CHANNEL, channel_key(FAMILY_LISTENER, local)};
  return (Endpoint){True, True, channel_key(FAMILY_CONNECTION, local << 16 | peer),
                    channel_key(FAMILY_CONNECTION, peer << 16 | local)};
}

static Endpoint inspect(Int fd) {
  struct vki_stat status;
  if (kernel_call(__NR_fstat, fd, (UWord)&status, 0, 0, 0) != 0) return (Endpoint){0};
  if (VKI_S_ISFIFO(status.st_mode)) {
    Long mode = kernel_call(__NR_fcntl, fd, VKI_F_GETFL, 0, 0, 0) & VKI_O_ACCMODE;
    ULong fifo = channel_key(FAMILY_FIFO, status.st_ino);
    return (Endpoint){True, mode != VKI_O_RDONLY, fifo, fifo};
  }
  if (VKI_S_ISSOCK(status.st_mode)) return inspect_socket(fd);
  ULong channel = status.st_mode & VKI_S_IFMT ? NO_CHANNEL : channel_key(FAMILY_OTHER, 0);
  return (Endpoint){True, False, channel, channel};
}

Endpoint endpoint_of(Int fd) {
  if (fd >= 0 && (UInt)fd < endpoint_count && endpoints[fd].known) return endpoints[fd];
  Endpoint endpoint = inspect(fd);
  remember(fd, endpoint);
  return endpoint;
}

ULong channel_of_address(Addr address) {
  UInt port = is_readable(address, 4) ? port_of((const void *)address) : 0;
  return channel_key(port ? FAMILY_LISTENER : FAMILY_OTHER, port);
}

void endpoints_after_call(UInt number, const UWord *arguments, Long result) {
  if (number == __NR_close || number == __NR_connect || number == __NR_bind) forget(arguments[0]);
  if (result < 0) return;
  ULong first = channel_key(FAMILY_DESCRIPTOR, descriptors_made), second = first + 1;
  switch (number) {
    case __NR_eventfd:
    case __NR_eventfd2:
    case __NR_timerfd_create:
      remember(result, (Endpoint){True, False, first, first});
      descriptors_made++;
      break;
    case __NR_epoll_create:
    case __NR_epoll_create1:
      first = channel_key(FAMILY_EPOLL, descriptors_made++);
      remember(result, (Endpoint){True, False, first, first});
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
