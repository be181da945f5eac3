// accept reads and writes its length argument when it wakes, after another thread has run.
// build: gcc -O2 -g -pthread
// expect: none
// twin: ce hb
#include "verdict.h"

#include "milestones.h"

#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>

static int listener;
static struct sockaddr_un name = {.sun_family = AF_UNIX};
static socklen_t name_length = sizeof name, peer_length;
volatile socklen_t seen;

static void *serve(void *arg) {
  struct sockaddr_un peer;
  peer_length = sizeof peer;  // HERE
  linger();
  REQUIRE(accept(listener, (struct sockaddr *)&peer, &peer_length) >= 0);  // HERE
  pass_milestone();
  return arg;
}

static void *call(void *arg) {
  AWAIT(is_any_thread_in(SYS_accept));
  if (RACY) seen = peer_length;  // HERE
  linger();
  REQUIRE(connect(socket(AF_UNIX, SOCK_STREAM, 0), (struct sockaddr *)&name, name_length) == 0);
  await_milestones(1);
  return arg;
}

int main(void) {
  // Binding to the family alone picks a free abstract name.
  listener = socket(AF_UNIX, SOCK_STREAM, 0);
  REQUIRE(bind(listener, (struct sockaddr *)&name, sizeof name.sun_family) == 0);
  REQUIRE(getsockname(listener, (struct sockaddr *)&name, &name_length) == 0);
  REQUIRE(listen(listener, 1) == 0);
  return run_pair(serve, call, 0);
}
