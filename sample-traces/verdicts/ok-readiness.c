// A wait for readiness orders what was sent to the ready descriptor, and nothing else.
// build: gcc -O0 -g -pthread
// build: gcc -O2 -g -pthread
// build: clang -O0 -g -pthread
// build: clang -O2 -g -pthread
// expect: none
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/select.h>

enum { WAYS = 4 };

static int bells[WAYS];
volatile int letters[WAYS];

static void *send_all(void *arg) {
  for (int way = 0; way < WAYS; way++) {
    letters[way] = 1;  // HERE
    REQUIRE(eventfd_write(bells[way], 1) == 0);
    pass_milestone();
  }
  return arg;
}

static int set_of(int fd) {
  int set = epoll_create1(0);
  struct epoll_event event = {EPOLLIN, {.ptr = &bells}};
  REQUIRE(epoll_ctl(set, EPOLL_CTL_ADD, fd, &event) == 0);
  return set;
}

// It reads no bell, so only the waits order it. The twin waits for a bell of its own.
static void *receive_all(void *arg) {
  int own = eventfd(1, 0);
  struct epoll_event event;
  fd_set ready;
  if (RACY) await_milestones(WAYS);

  REQUIRE(poll(&(struct pollfd){RACY ? own : bells[0], POLLIN, 0}, 1, -1) == 1);
  REQUIRE(letters[0]);  // HERE

  FD_ZERO(&ready);
  FD_SET(RACY ? own : bells[1], &ready);
  REQUIRE(select(FD_SETSIZE, &ready, 0, 0, 0) == 1);
  REQUIRE(letters[1]);  // HERE

  REQUIRE(epoll_wait(set_of(RACY ? own : bells[2]), &event, 1, -1) == 1);
  REQUIRE(letters[2]);  // HERE

  REQUIRE(epoll_wait(set_of(set_of(RACY ? own : bells[3])), &event, 1, -1) == 1);
  REQUIRE(letters[3]);  // HERE
  return arg;
}

int main(void) {
  for (int way = 0; way < WAYS; way++) bells[way] = eventfd(0, 0);
  return run_pair(receive_all, send_all, 0);
}
