// SPDX-License-Identifier: GPL-2.0-or-later
// The last argument of FUTEX_WAKE_OP, which packs a change to a word and a test of its old value.
#pragma once

#include "core.h"

Bool wake_op_is_known(UInt packed);

// Changes the word atomically, and gives the result of the test.
Bool wake_op_apply(UInt packed, Int *word);
