// SPDX-License-Identifier: GPL-2.0-or-later
// Job control. Valgrind catches SIGTSTP, SIGTTIN and SIGTTOU, and ignores them where the kernel
// would stop the program. So they go back to the kernel while the program has no use for them.
#pragma once

// Call whenever the program's signal actions may have changed.
void stops_leave_to_kernel(void);

// Valgrind checks that its handlers are in place when the program changes an action.
void stops_return_to_valgrind(void);
