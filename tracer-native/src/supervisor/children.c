// SPDX-License-Identifier: GPL-2.0-or-later
#include "supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

static sigset_t callers_mask;
static struct sigaction callers_child_action;
static FILE *callers_environment;

void fail(const char *action) {
  fprintf(stderr, "faultline: cannot %s: %s\n", action, strerror(errno));
  _exit(OWN_FAILURE);
}

static char **append(char **words, size_t count, char *word) {
  words = reallocarray(words, count + 1, sizeof *words);
  if (!words) fail("allocate memory");
  words[count] = word;
  return words;
}

// Reads words that each end in a NUL, up to one that is just a full stop. Every other word has one
// mark before it if `marked`, so that it can be a full stop too. Gives NULL if the input ends
// first.
static char **read_words(FILE *in, bool marked) {
  char **words = NULL;
  for (size_t count = 0;; count++) {
    char *word = NULL;
    size_t room = 0;
    if (getdelim(&word, &room, 0, in) < 0) return NULL;
    if (strcmp(word, ".") == 0) return append(words, count, NULL);
    words = append(words, count, word + marked);
  }
}

void inherit_from_caller(int environment_fd) {
  sigset_t all;
  sigfillset(&all);
  sigprocmask(SIG_BLOCK, &all, &callers_mask);
  sigaction(SIGCHLD, &(struct sigaction){.sa_handler = SIG_DFL}, &callers_child_action);
  // A closed standard stream stays closed for the program, and no file of Java's takes its place.
  for (int fd = 0; fd <= STDERR_FILENO; fd++) {
    if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR | O_CLOEXEC) < 0) fail("open /dev/null");
  }
  fcntl(environment_fd, F_SETFD, FD_CLOEXEC);
  callers_environment = fdopen(environment_fd, "r");
  if (!callers_environment) fail("read the environment");
}

bool caller_admits(int signal) {
  struct sigaction action;
  sigaction(signal, NULL, &action);
  return action.sa_handler != SIG_IGN && !sigismember(&callers_mask, signal);
}

// Java must outlast any signal that ends the program, to finish the trace. So it leaves the process
// group, ignores what Slurm or systemd send to every process of a job, and dies only with this one.
static void shelter_java(void) {
  static const int ignored[] = {SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGTSTP, SIGTTIN, SIGTTOU};
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  setpgid(0, 0);
  for (size_t i = 0; i < sizeof ignored / sizeof *ignored; i++) signal(ignored[i], SIG_IGN);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
}

Java start_java(char **command) {
  int requests[2], replies[2];
  if (pipe2(requests, O_CLOEXEC) < 0 || pipe2(replies, O_CLOEXEC) < 0) fail("make a pipe");
  pid_t pid = fork();
  if (pid < 0) fail("start Java");
  if (pid == 0) {
    shelter_java();
    int kept[] = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO, requests[1], replies[0]};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++) fcntl(kept[i], F_SETFD, 0);
    // The words move down into the place of this program's own argument, to make room for an
    // option.
    char option[64];
    snprintf(option, sizeof option, "-Dfaultline.supervisor=%d,%d", requests[1], replies[0]);
    command[-1] = command[0];
    command[0] = option;
    execv(command[-1], command - 1);
    fail("start Java");
  }
  close(requests[1]);
  close(replies[0]);
  return (Java){pid, fdopen(requests[0], "r"), replies[1]};
}

pid_t start_program(const Java *java) {
  char **command = read_words(java->requests, true);
  if (!command) return 0;
  char **environment = read_words(callers_environment, false);
  pid_t pid = fork();
  if (pid < 0) fail("start the program");
  if (pid == 0) {
    sigaction(SIGCHLD, &callers_child_action, NULL);
    sigprocmask(SIG_SETMASK, &callers_mask, NULL);
    execve(command[0], command, environment ? environment : environ);
    fail("start the recorder");
  }
  return pid;
}
