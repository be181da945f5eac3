// SPDX-License-Identifier: Apache-2.0
// The lines that a thread's private LRU cache would hold if no other thread wrote, each with the
// bytes that the thread can use without telling any model. A real cache has those lines too, unless
// it has lost them to contention.
#ifndef FAULTLINE_FILTER_CACHE_H
#define FAULTLINE_FILTER_CACHE_H

#include <stdbool.h>
#include <stdint.h>

#define NO_LINE UINT64_MAX

enum { HINTS = 1 << 12 };

typedef struct {
  uint64_t line, last_use;
  uint64_t quiet[2];  // for a read, and for a write
} Entry;

typedef struct {
  Entry *entries;
  uint64_t now;
  int line_shift;
  uint32_t set_mask, ways, emptied_sets;

  uint8_t *states;  // for each entry, flags of the filter's own; 0 for a new line
  bool *is_listed;
  uint32_t *listed;  // the entries whose states may be other than 0
  uint32_t listed_count;

  Entry *hints[HINTS];  // guesses a line's entry
} Cache;

void cache_create(Cache *cache, uint32_t sets, uint32_t ways, int line_shift);
void cache_free(Cache *cache);

// Gives the line's entry. If it had none, that is the oldest of its set, whose line is `displaced`.
Entry *cache_search(Cache *cache, uint64_t line, uint64_t *displaced);

// Keeps the lines and their order, and forgets all else.
void cache_reset(Cache *cache);
void cache_reset_line(Cache *cache, uint64_t line);

// Takes out a line that is the oldest of its set, or gives NO_LINE.
uint64_t cache_take_oldest(Cache *cache);

static inline Entry **cache_hint(Cache *cache, uint64_t line) {
  return &cache->hints[(line ^ line >> 12) & (HINTS - 1)];
}

// The entry's state, which the caller may change.
static inline uint8_t *cache_state(Cache *cache, const Entry *entry) {
  uint32_t index = entry - cache->entries;
  if (!cache->is_listed[index]) {
    cache->is_listed[index] = true;
    cache->listed[cache->listed_count++] = index;
  }
  return &cache->states[index];
}

#endif
