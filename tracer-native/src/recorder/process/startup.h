// SPDX-License-Identifier: GPL-2.0-or-later
// Undoes what Valgrind's start-up changes: the arguments, the environment, the process's name and
// its descriptors. The tool's command line ends in the program's path and then its whole argv.
#pragma once

// Call once the options are read. It leaves VG_(args_for_client) as the arguments after argv[0].
void startup_restore(void);
