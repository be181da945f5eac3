// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/readiness.h"

#include "hooks/endpoints.h"
#include "ring/threads.h"

enum { ANY_CHANNEL = 0, EPOLL_DELETE = 2, MAX_EPOLL_NESTING = 5 };

// What an epoll set knows of a descriptor. It outlasts its removal, because a wait that has found
// it ready may be reported after that.
typedef struct {
  enum { NEVER_WATCHED, WATCHED, REMOVED } state;
  ULong data;
  ULong last_channel;  // once it is removed
} Interest;

typedef struct EpollSet {
  struct EpollSet *next;
  ULong channel;
  Interest *interests;  // by descriptor
  UInt count;
} EpollSet;

static EpollSet *sets;

static EpollSet *find_set(ULong channel) {
  EpollSet *set = sets;
  while (set && set->channel != channel) set = set->next;
  return set;
}

static ULong channel_of(const EpollSet *set, UInt fd) {
  const Interest *interest = &set->interests[fd];
  return interest->state == WATCHED ? endpoint_of(fd).receive : interest->last_channel;
}

// An epoll set that is ready does not say which of its descriptors is.
static void receive(ULong channel, UInt depth) {
  if (channel == NO_CHANNEL) return;
  emit1(EVENT_RECEIVE, channel);
  const EpollSet *set = family_of(channel) == FAMILY_EPOLL ? find_set(channel) : NULL;
  for (UInt fd = 0; set && depth < MAX_EPOLL_NESTING && fd < set->count; fd++) {
    if (set->interests[fd].state == WATCHED) receive(channel_of(set, fd), depth + 1);
  }
}

void readiness_after_poll(Addr descriptors, UInt count) {
  const struct vki_pollfd *all = (const void *)descriptors;
  if (!is_readable(descriptors, count * sizeof *all)) return;
  for (UInt i = 0; i < count; i++) {
    if (all[i].revents) receive(endpoint_of(all[i].fd).receive, 0);
  }
}

void readiness_after_select(Int limit, const UWord sets_of_bits[3]) {
  for (UInt i = 0; i < 3; i++) {
    const UChar *bits = (const UChar *)sets_of_bits[i];
    if (!bits || !is_readable(sets_of_bits[i], (limit + 7) / 8)) continue;
    for (Int fd = 0; fd < limit; fd++) {
      if (bits[fd / 8] >> fd % 8 & 1) receive(endpoint_of(fd).receive, 0);
    }
  }
}

static void remove_interest(EpollSet *set, UInt fd) {
  if (fd < set->count && set->interests[fd].state == WATCHED) {
    set->interests[fd].last_channel = channel_of(set, fd);
    set->interests[fd].state = REMOVED;
  }
}

static EpollSet *set_with_room(ULong channel, UInt fd) {
  EpollSet *set = find_set(channel);
  if (!set) {
    set = VG_(malloc)("faultline.epoll", sizeof *set);
    *set = (EpollSet){.next = sets, .channel = channel};
    sets = set;
  }
  if (fd >= set->count) {
    UInt count = 2 * fd + 16;
    set->interests = VG_(realloc)("faultline.interests", set->interests, count * sizeof(Interest));
    VG_(memset)(set->interests + set->count, 0, (count - set->count) * sizeof(Interest));
    set->count = count;
  }
  return set;
}

void readiness_after_epoll_control(Int set_fd, Int operation, Int fd, Addr event) {
  ULong channel = endpoint_of(set_fd).receive;
  if (family_of(channel) != FAMILY_EPOLL) return;
  EpollSet *set = set_with_room(channel, fd);
  if (operation == EPOLL_DELETE) {
    remove_interest(set, fd);
  } else if (is_readable(event, sizeof(struct vki_epoll_event))) {
    set->interests[fd] = (Interest){WATCHED, ((const struct vki_epoll_event *)event)->data, 0};
  }
}

static Bool receive_matching(const EpollSet *set, UInt state, ULong data) {
  Bool found = False;
  for (UInt fd = 0; fd < set->count; fd++) {
    if (set->interests[fd].state == state && set->interests[fd].data == data) {
      receive(channel_of(set, fd), 1);
      found = True;
    }
  }
  return found;
}

void readiness_after_epoll_wait(Int set_fd, Addr events, UInt count) {
  const struct vki_epoll_event *all = (const void *)events;
  const EpollSet *set = find_set(endpoint_of(set_fd).receive);
  Bool named_all = set && is_readable(events, count * sizeof *all);
  for (UInt i = 0; named_all && i < count; i++) {
    named_all =
        receive_matching(set, WATCHED, all[i].data) || receive_matching(set, REMOVED, all[i].data);
  }
  // The set may be older than this program, or be changed by a call that is not back yet.
  emit1(EVENT_RECEIVE, named_all ? set->channel : ANY_CHANNEL);
}

void readiness_after_close(Int fd) {
  ULong closed = sets ? endpoint_of(fd).receive : NO_CHANNEL;
  for (EpollSet **link = &sets, *set; (set = *link);) {
    if (set->channel == closed) {
      *link = set->next;
      VG_(free)(set->interests);
      VG_(free)(set);
    } else {
      remove_interest(set, fd);
      link = &set->next;
    }
  }
}
