// SPDX-License-Identifier: GPL-2.0-or-later
#include "supervisor.h"

#include <poll.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
  WATCH = 0,  // any other question is the number of a signal
  WATCH_MILLISECONDS = 50,
  // `timeout` and Slurm signal a job's processes in several steps, which count as one.
  PATIENCE_NANOSECONDS = 10000000,
};

static pid_t listener;
static int line = -1;

static bool is_stopped(pid_t pid) {
  char text[128];
  snprintf(text, sizeof text, "/proc/%d/stat", pid);
  FILE *in = fopen(text, "re");
  if (!in) return false;
  text[fread(text, 1, sizeof text - 1, in)] = 0;
  fclose(in);
  const char *name_end = strrchr(text, ')');
  return name_end && strncmp(name_end, ") T", 3) == 0;
}

static void watch(pid_t program) {
  struct pollfd question = {.fd = line, .events = POLLIN};
  while (poll(&question, 1, WATCH_MILLISECONDS) == 0) {
    if (!is_stopped(program) && is_stopped(getppid())) kill(getppid(), SIGCONT);
  }
}

// Every signal is blocked, so each stays pending until it is asked about.
static _Noreturn void answer_questions(pid_t program) {
  prctl(PR_SET_NAME, "group-listener");
  for (unsigned char question; read(line, &question, 1) == 1;) {
    if (question == WATCH) {
      watch(program);
      continue;
    }
    sigset_t asked;
    sigemptyset(&asked);
    sigaddset(&asked, question);
    bool seen = sigtimedwait(&asked, NULL, &(struct timespec){0, PATIENCE_NANOSECONDS}) > 0;
    send(line, &seen, 1, MSG_NOSIGNAL);
  }
  _exit(0);
}

// Without a listener, every signal is passed on.
void group_listener_start(pid_t program) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) < 0) return;
  listener = fork();
  line = ends[listener == 0];
  close(ends[listener != 0]);
  if (listener == 0) answer_questions(program);
}

static bool tell(unsigned char question) { return send(line, &question, 1, MSG_NOSIGNAL) == 1; }

static bool ask(int signal) {
  bool seen = false;
  return tell(signal) && read(line, &seen, 1) == 1 && seen;
}

bool group_listener_saw(int signal) {
  if (is_stopped(listener)) {
    kill(listener, SIGCONT);
    ask(SIGCONT);
  }
  return ask(signal);
}

void group_listener_watch(void) { tell(WATCH); }

bool is_group_listener(pid_t pid) { return listener > 0 && pid == listener; }

void group_listener_end(void) {
  if (listener <= 0) return;
  kill(listener, SIGKILL);
  waitpid(listener, NULL, 0);
  listener = 0;
}
