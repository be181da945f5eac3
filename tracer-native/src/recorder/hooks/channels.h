// SPDX-License-Identifier: GPL-2.0-or-later
// Names the kernel objects through which one thread can hand over to another.
#pragma once

#include "core.h"

enum { NO_CHANNEL = 0 };

ULong channel_of_signals(void);

// The channel that a system call is about to send through.
ULong channel_sent(UInt number, const UWord *arguments);

// Emits what a finished system call received, and follows the descriptors that it made or closed.
void channels_after_call(UInt number, const UWord *arguments, Long result);
