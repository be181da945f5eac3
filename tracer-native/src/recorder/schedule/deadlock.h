// SPDX-License-Identifier: GPL-2.0-or-later
// Sees when threads can never go on: all of them, or some that wait for each other in a circle.
// A wait that a time-out, a signal handler, another process or I/O can end does not count.
#pragma once

#include "core.h"

void deadlock_begin(void);

// Whether it is time for another look. It needs no lock.
Bool deadlock_look_is_due(void);

// Records a deadlock, the first time that there is one.
void deadlock_look(void);
