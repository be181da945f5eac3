// SPDX-License-Identifier: GPL-2.0-or-later
// Knows which channels each file descriptor sends and receives through.
#pragma once

#include "core.h"

enum { NO_CHANNEL = 0, CLOSE_RANGE_CLOEXEC = 4 };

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

static inline ULong channel_key(Family family, ULong identity) {
  return (ULong)family << 56 | (identity & ((1ULL << 56) - 1));
}

static inline ULong channel_of_signals(void) { return channel_key(FAMILY_SIGNALS, 0); }

static inline Family family_of(ULong channel) { return channel >> 56; }

Endpoint endpoint_of(Int fd);

// The channel through which a connection to a socket address reaches whoever accepts it.
ULong channel_of_address(Addr address);

// Follows the descriptors that a finished system call made or closed.
void endpoints_after_call(UInt number, const UWord *arguments, Long result);
