// SPDX-License-Identifier: GPL-2.0-or-later
// A thread that waits on many descriptors receives from those that the kernel found ready.
#pragma once

#include "core.h"

// Each follows a call that succeeded, and takes its arguments.
void readiness_after_poll(Addr descriptors, UInt count);
void readiness_after_select(Int limit, const UWord sets[3]);
void readiness_after_epoll_control(Int set, Int operation, Int fd, Addr event);
void readiness_after_epoll_wait(Int set, Addr events, UInt count);

// Call it while the descriptor still has its endpoint.
void readiness_after_close(Int fd);
