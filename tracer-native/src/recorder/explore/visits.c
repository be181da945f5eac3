// SPDX-License-Identifier: GPL-2.0-or-later
#include "explore/visits.h"

#include "explore/control.h"

enum { USER_BITS = 12 };

// Stands for all threads, or any object.
static const ULong ANY = ~0ULL;

typedef struct Counter {
  struct Counter *next;
  UWord key;
  ULong value;
} Counter;

// The latest thread to run a site on an object. One that is pushed out only hides an order.
typedef struct {
  ULong key;
  UInt thread;
} User;

static VgHashTable *counters;
static User users[1 << USER_BITS];

static ULong key_of(ULong site, ULong other) {
  ULong mixed = site * 0x9e3779b97f4a7c15ULL;
  return (mixed ^ mixed >> 32) * 0xbf58476d1ce4e5b9ULL + other * 0x94d049bb133111ebULL;
}

static ULong *counter(ULong thread, ULong site) {
  Counter *found = VG_(HT_lookup)(counters, key_of(site, thread));
  if (!found) {
    found = VG_(calloc)("faultline.visits", 1, sizeof *found);
    found->key = key_of(site, thread);
    VG_(HT_add_node)(counters, found);
  }
  return &found->value;
}

void visits_begin(void) {
  if (counters) VG_(HT_destruct)(counters, VG_(free));
  counters = VG_(HT_construct)("faultline.visits");
}

ULong visits_add(UInt thread, ULong site) { return ++*counter(thread, site); }

ULong visits_of(UInt thread, ULong site) { return *counter(thread, site); }

void visits_publish(ULong site) {
  ULong *row_number = counter(ANY, site);
  if (!*row_number && control[CONTROL_SITE_COUNT] == MAX_SITES) return;
  Bool is_new = !*row_number;
  if (is_new) *row_number = ++control[CONTROL_SITE_COUNT];
  ULong *row = control + SITES_AT + (*row_number - 1) * SITE_WORDS;
  row[0] = site;
  row[1] = is_new ? 1 : row[1] + 1;
}

static User *user_of(ULong site, Addr object) {
  return &users[key_of(site, object) >> (64 - USER_BITS)];
}

static const User *other_user(UInt thread, ULong site, Addr object) {
  const User *user = user_of(site, object);
  return user->key == key_of(site, object) && user->thread != thread ? user : NULL;
}

void visits_note_order(UInt thread, ULong site, Addr object) {
  Bool races = False;
  for (ULong *pair = control + PAIRS_AT, left = control[CONTROL_PAIR_COUNT]; left--;
       pair += PAIR_WORDS) {
    if (pair[0] != site && pair[1] != site) continue;
    races = True;
    ULong partner = pair[pair[0] == site];
    const User *earlier = other_user(thread, partner, object ? object : ANY);
    if (!earlier) earlier = other_user(thread, partner, 0);
    // Where a site races with itself, the older thread is the first.
    if (earlier)
      pair[2] |= (partner == site ? earlier->thread < thread : pair[1] == site) ? FIRST_THEN_SECOND
                                                                                : SECOND_THEN_FIRST;
  }
  if (!races) return;
  *user_of(site, object) = (User){key_of(site, object), thread};
  *user_of(site, ANY) = (User){key_of(site, ANY), thread};
}
