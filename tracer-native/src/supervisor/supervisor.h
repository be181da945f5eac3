// SPDX-License-Identifier: GPL-2.0-or-later
// The process that the caller of `record` and `run` sees. It starts Java, and starts the program
// when Java asks, so that the program inherits everything from the caller and nothing from Java.
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <sys/types.h>

enum { OWN_FAILURE = 125 };

// children.c: what Java and the program inherit.

_Noreturn void fail(const char *action);

// Takes note of the caller's signals and descriptors, and blocks every signal.
void inherit_from_caller(int environment_fd);

// Whether the caller has left this signal neither ignored nor blocked.
bool caller_admits(int signal);

// Java asks on one pipe and hears on the other. Supervisor.java has the messages.
typedef struct {
  pid_t pid;
  FILE *requests;
  int replies;
} Java;

Java start_java(char **command);

// Reads a command from Java and runs it. Gives 0 if Java has ended instead.
pid_t start_program(const Java *java);

// group_listener.c: a signal does not say whether it was sent to this process or to its whole
// group, and only the first kind must be passed on. So an idle process in the group tells them
// apart.

void group_listener_start(pid_t program);

// Whether the listener has also got this signal.
bool group_listener_saw(int signal);

// Has the listener continue this process, which is about to stop, if the program runs again.
void group_listener_watch(void);

bool is_group_listener(pid_t pid);
void group_listener_end(void);
