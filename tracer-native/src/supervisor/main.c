// SPDX-License-Identifier: GPL-2.0-or-later
// Usage: faultline-supervisor FD JAVA ARG...
// FD gives the caller's environment, which the launcher's shell has changed by now.
//
// While the program runs, this process stands for it: it passes signals on, stops when the program
// stops, and in the end dies of what killed it. Before and after, signals act on Faultline itself.
#include "supervisor.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

enum { SIGNALLED = 128, RUNNING = -1, RUNTIME_FAILED = 1 };

static Java java;
static int java_status = RUNNING;

static pid_t program;     // 0 unless it is running
static int fatal_signal;  // that ended the program, or interrupted the analysis

static int program_status = RUNNING;

static bool writing_trace;
static bool java_takes_interrupt;  // it then reports what it has found so far
static sigset_t heard_by_program;
static int postponed_signal;  // that came between the program's end and the trace's

static sigset_t only(int signal) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  return set;
}

static bool is_pending(int signal) {
  sigset_t pending;
  sigpending(&pending);
  return sigismember(&pending, signal);
}

// Lets a signal take its default action on this process.
static void submit_to(int signal) {
  sigset_t set = only(signal);
  struct sigaction former = {0};
  sigaction(signal, &(struct sigaction){.sa_handler = SIG_DFL}, &former);
  raise(signal);
  sigprocmask(SIG_UNBLOCK, &set, NULL);
  sigprocmask(SIG_BLOCK, &set, NULL);
  sigaction(signal, &former, NULL);
}

// A shell ends a loop only if the command died of Ctrl-C, and not if it exited with 130.
static _Noreturn void die_of(int signal) {
  prctl(PR_SET_DUMPABLE, 0);
  submit_to(signal);
  exit(SIGNALLED + signal);
}

static void pass_on(const struct signalfd_siginfo *info) {
  int signal = info->ssi_signo;
  sigaddset(&heard_by_program, signal);
  if (is_group_listener(info->ssi_pid)) return;
  if (group_listener_saw(signal) && getpgid(program) == getpgrp()) {
    sigset_t same = only(signal);
    while (signal < SIGRTMIN && sigtimedwait(&same, NULL, &(struct timespec){0}) > 0) {
      group_listener_saw(signal);
    }
    return;
  }
  // What the program sends to its parent is meant for the caller.
  pid_t target = (pid_t)info->ssi_pid == program ? getppid() : program;
  if (target == 0) return;  // the parent of a container's first process
  if (info->ssi_code == SI_QUEUE) {
    sigqueue(target, signal, (union sigval){.sival_ptr = (void *)info->ssi_ptr});
  } else {
    kill(target, signal);
  }
}

static void act_on_faultline(int signal) {
  if (!caller_admits(signal) || signal == SIGCONT || signal == SIGURG || signal == SIGWINCH) return;
  if (signal == SIGTSTP || signal == SIGTTIN || signal == SIGTTOU) {
    kill(java.pid, SIGSTOP);
    submit_to(signal);
    kill(java.pid, SIGCONT);
  } else if (signal == SIGINT && java_takes_interrupt) {
    java_takes_interrupt = false;
    fatal_signal = signal;
    dprintf(java.replies, "interrupted\n");
  } else if (!writing_trace) {
    kill(java.pid, SIGKILL);
    waitpid(java.pid, NULL, 0);
    die_of(signal);
  } else if (!sigismember(&heard_by_program, signal)) {
    postponed_signal = signal;
  }
}

static void follow_program(void) {
  int status;
  if (waitpid(program, &status, WNOHANG | WUNTRACED) != program) return;
  if (WIFSTOPPED(status)) {
    if (is_pending(SIGCONT)) return;
    group_listener_watch();
    submit_to(WSTOPSIG(status));
    return;
  }
  program = 0;
  group_listener_end();
  fatal_signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
  program_status = fatal_signal ? SIGNALLED + fatal_signal : WEXITSTATUS(status);
  if (java_status == RUNNING) dprintf(java.replies, "%d\n", program_status);
}

static void take_signal(int signals) {
  struct signalfd_siginfo info;
  if (read(signals, &info, sizeof info) != sizeof info) return;
  if (info.ssi_signo == SIGCHLD) {
    if (java_status == RUNNING) waitpid(java.pid, &java_status, WNOHANG);
    if (program) follow_program();
  } else if (program) {
    pass_on(&info);
  } else {
    act_on_faultline(info.ssi_signo);
  }
}

// Java asks to start the program, and later says that the trace is written. Gives whether more is
// to come.
static bool take_request(void) {
  if (writing_trace) {
    writing_trace = false;
    java_takes_interrupt = fgetc(java.requests) == 1;
    if (postponed_signal) act_on_faultline(postponed_signal);
    return false;
  }
  program = start_program(&java);
  if (!program) return false;
  group_listener_start(program);
  dprintf(java.replies, "%d\n", program);
  return writing_trace = true;
}

static int finish(void) {
  if (WIFSIGNALED(java_status)) {
    fprintf(stderr,
            "faultline: Java was ended by a signal (%s); if memory ran out, lower FAULTLINE_HEAP\n",
            strsignal(WTERMSIG(java_status)));
    return OWN_FAILURE;
  }
  // Faultline itself gives this status only as the program's.
  if (WEXITSTATUS(java_status) == RUNTIME_FAILED && program_status != RUNTIME_FAILED) {
    fputs(
        "faultline: the Java runtime failed; check FAULTLINE_HEAP, FAULTLINE_JAVA_OPTS and "
        "ulimit\n",
        stderr);
    return OWN_FAILURE;
  }
  if (fatal_signal && WEXITSTATUS(java_status) == SIGNALLED + fatal_signal) die_of(fatal_signal);
  return WEXITSTATUS(java_status);
}

int main(int count, char **arguments) {
  if (count < 3) {
    fputs("This program is started by 'faultline record', and is of no use alone.\n", stderr);
    return OWN_FAILURE;
  }
  prctl(PR_SET_NAME, "faultline");
  inherit_from_caller(atoi(arguments[1]));
  java = start_java(arguments + 2);
  sigset_t all;
  sigfillset(&all);
  struct pollfd sources[] = {{.fd = signalfd(-1, &all, SFD_CLOEXEC), .events = POLLIN},
                             {.fd = java.requests ? fileno(java.requests) : -1, .events = POLLIN}};
  if (sources[0].fd < 0 || sources[1].fd < 0) fail("wait for Java");
  while (program || java_status == RUNNING) {
    if (poll(sources, 2, -1) <= 0) continue;
    if (sources[0].revents) {
      take_signal(sources[0].fd);
    } else if (!take_request()) {
      sources[1].fd = -1;
    }
  }
  return finish();
}
