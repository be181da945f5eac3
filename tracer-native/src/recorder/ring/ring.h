// SPDX-License-Identifier: GPL-2.0-or-later
// The producing end of a process image's ring. Without a consumer, everything is dropped.
#pragma once

#include "ring/protocol.h"

enum {
  RING_STEP_WORDS = 2048,  // written between two calls of ring_advance
  MAX_SUPERBLOCK_WORDS = 2048,
  MAX_RECORD_WORDS = 2048,
  MAX_TEXT_BYTES = 8192,
};

// Instrumented code appends blocks at the cursor, and calls ring_advance once it is past the limit.
extern ULong *ring_cursor;
extern ULong *ring_limit;

// Starts a new ring, and lets go of one that was inherited through fork.
void ring_open(Bool forked);

// Tells the consumer that the image's trace is complete. What follows is dropped.
void ring_close(void);

// Appends a record of zeros, and waits until the consumer has filled it in. NULL if there is none.
const ULong *ring_ask(RecordKind kind, UInt words);

// Publishes what was written, and waits until there is room for the next step.
void ring_advance(void);

// Ends the step after this many words, if it would otherwise be longer.
void ring_shorten_step(UInt length);

// The blocks since the latest record or step lie between this word and the cursor.
const ULong *ring_latest_blocks(void);

void ring_publish(void);
void ring_set_state(RingState state);
void ring_count_child(void);

typedef enum { REPEATS_NOT, REPEATS_AT_END, REPEATS_THROUGHOUT } Repetition;

// Whether the words of a step that has just been filled repeat with a short period.
Repetition ring_repetition(void);

// Appends a record, and returns its words to be filled in before the next call.
ULong *ring_record(RecordKind kind, UInt words);

// Appends an executed block, as instrumented code would, and returns its words to be filled in.
ULong *ring_block(UInt words);

// Whether the record that ends here is the latest thing written, and may still be changed.
Bool ring_is_latest(const ULong *record_end);

// Appends two numbers, the length of the text, and the text.
void ring_text(RecordKind kind, ULong a, ULong b, const HChar *text, SizeT length);
