// SPDX-License-Identifier: GPL-2.0-or-later
// What code that records no blocks has done since the ring was last brought up to date: how many
// instructions it ran, and how it changed the call stack.
#pragma once

#include "core.h"

// A marker, as the ring would have it: a block that stands for a call or a return.
typedef struct {
  ULong head;
  Addr return_address_slot;
} Marker;

// The first is the latest return from a frame that the ring has, and the rest are open calls.
extern Marker left_out_frames[];
extern Marker *left_out_top;

// The head of the latest jump since a call that may have led to a hooked function, or 0.
extern ULong left_out_jump;

// Instructions count it down. Below 0, the code must call left_out_count and left_out_grant.
extern Long left_out_budget;

// Brings the ring and the clocks up to date. The thread must not have changed meanwhile.
void left_out_catch_up(void);

// Tells the consumer how many instructions were left out.
void left_out_report(void);

// Whether the frames might not last for another budget.
Bool left_out_is_deep(void);

// Brings only the clocks up to date.
void left_out_count(void);

void left_out_grant(ULong instructions);
