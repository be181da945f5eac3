// SPDX-License-Identifier: GPL-2.0-or-later
// Records system calls, the memory that they touch or map, and signals.
#pragma once

void syscalls_init(void);
