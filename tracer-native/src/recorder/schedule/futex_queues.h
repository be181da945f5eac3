// SPDX-License-Identifier: GPL-2.0-or-later
// Who sleeps on which word, and in what order they are woken. Only futexes.c uses it.
#pragma once

#include "core.h"

enum { EVERY_BIT = ~0U };

typedef struct {
  Bool asleep;
  Bool unfinished;  // until the thread has its result
  Bool in_kernel;   // and then the rest means nothing
  Addr address;
  Addr queue;  // the word that wakes it, which a requeue changes
  UInt operation, bits;
  Int clock;
  ULong deadline;  // 0 for none
  Long result;
  Bool is_sleep;        // a call of nanosleep, which has no word
  Addr rest;            // where it wants the time that is left
  Addr interrupted_at;  // the next instruction, if it was woken to take a signal
} Wait;

extern Wait *futex_waits;  // by thread

// Another process may wake such a word, so its waiters must be in the kernel.
Bool futex_is_public(Addr address, UInt operation);
void futex_note_kernel_wait(ThreadId tid, Bool waiting);

void futex_enqueue(ThreadId tid, const Wait *call);
void futex_end_wait(ThreadId tid, Long result);

// These give the number of waiters that they reached, here and in the kernel.
Long futex_wake(Addr address, UInt operation, UInt bits, Int asked);
Long futex_requeue(Addr from, UInt operation, Int to_wake, Int to_move, Addr to);
