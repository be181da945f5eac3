// SPDX-License-Identifier: GPL-2.0-or-later
// Says which system calls hand over from one thread to another, and through which kernel object.
#pragma once

#include "hooks/endpoints.h"

// The channel that a system call is about to send through.
ULong channel_sent(UInt number, const UWord *arguments);

// Emits what a finished system call received, and follows the descriptors that it made or closed.
void channels_after_call(UInt number, const UWord *arguments, Long result);
