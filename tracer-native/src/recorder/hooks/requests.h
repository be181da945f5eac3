// SPDX-License-Identifier: GPL-2.0-or-later
// Valgrind's client requests, through which a program annotates itself for Helgrind and DRD.
#pragma once

void requests_init(void);
