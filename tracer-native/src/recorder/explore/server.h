// SPDX-License-Identifier: GPL-2.0-or-later
// Makes tries cheap. The process stops once the loader has done its work, and from there forks a
// try for each byte on its input. It answers with the try's wait status. Between tries it
// translates the code that they have run, so that the next one need not.
#pragma once

#include "core.h"

// Takes over the standard streams, if this process is to serve.
void server_begin(void);

// Whether it is, and has not started to.
Bool server_is_due(void);

// Instrumented code calls this. With a result of 1 the burst is over.
ULong server_call(void);

// Valgrind cannot fork before a system call has been made, as at the entry of a static program.
void server_after_call(void);

// Serves, if that has been called for. It returns in each try. No translated code may be running.
void server_between_bursts(ThreadId tid, Addr exit_word);
