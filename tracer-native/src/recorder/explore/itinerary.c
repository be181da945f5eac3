// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/itinerary.h"

#include "explore/control.h"

static ULong yields;  // in the planned turn
static Turn *open;

const Turn *planned_turn(void) {
  ULong index = control[CONTROL_FOLLOWED];
  return index < control[CONTROL_PLANNED_COUNT] ? (const Turn *)(control + PLANNED_AT) + index
                                                : NULL;
}

void planned_turn_skip(Bool as_planned) {
  yields = 0;
  control[CONTROL_FOLLOWED]++;
  if (!as_planned && !control[CONTROL_LEFT_AT])
    control[CONTROL_LEFT_AT] = control[CONTROL_FOLLOWED];
}

Bool planned_turn_ends(TurnEnd end, ULong site, ULong visit) {
  const Turn *turn = planned_turn();
  Bool is_expected = turn->end == end;
  if (end == TURN_AT_SITE && !(is_expected && turn->site == site && visit >= turn->count))
    return False;
  if (end == TURN_YIELDS && is_expected && ++yields < turn->count) return False;
  planned_turn_skip(is_expected || turn->end == TURN_OPEN);
  return True;
}

Bool taken_have_room(void) { return control[CONTROL_TAKEN_COUNT] < MAX_TURNS - 1; }

void taken_begin(UInt thread, Bool time_is_up) {
  ULong count = control[CONTROL_TAKEN_COUNT];
  Turn *next = (Turn *)(control + TAKEN_AT) + count;
  if (count == MAX_TURNS) {
    open = NULL;
  } else if (count && next[-1].thread == thread && next[-1].end == TURN_AT_SITE) {
    // A thread that goes on at once was not switched.
    open = next - 1;
    open->end = TURN_OPEN;
  } else {
    open = next;
    *open = (Turn){thread, TURN_OPEN, 0, 0, time_is_up};
    control[CONTROL_TAKEN_COUNT]++;
  }
}

Long taken_end(TurnEnd end, ULong site, ULong visit) {
  Turn *first = (Turn *)(control + TAKEN_AT), *turn = open;
  if (!turn) return -1;
  open = NULL;
  if (end == TURN_YIELDS && turn > first && turn[-1].end == TURN_YIELDS &&
      turn[-1].thread == turn->thread) {
    turn[-1].count++;
    control[CONTROL_TAKEN_COUNT]--;
    return -1;
  }
  *turn = (Turn){turn->thread, end, site, end == TURN_YIELDS ? 1 : visit, turn->time_is_up};
  return turn - first;
}
