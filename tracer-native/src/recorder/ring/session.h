// SPDX-License-Identifier: GPL-2.0-or-later
// The folder that the tool shares with the Java process that consumes its rings.
#pragma once

#include "core.h"

extern const HChar *session_folder;
extern Long session_consumer;

// Valid until the next call.
const HChar *session_path(const HChar *name);

// The letter that ps shows for a process or thread, or 0.
HChar task_state(Long kernel_id);

// Those for the thread or its process, as bits; all of them if the kernel does not tell.
ULong task_pending_signals(Long kernel_id);

Bool session_consumer_alive(void);

// Whether a process that starts now can still be recorded.
Bool session_open(void);

// Whether the consumer is known to have stopped looking for rings.
Bool session_closed(void);

// Removes the folder of a consumer that was killed.
void session_tidy(void);
