// SPDX-License-Identifier: Apache-2.0
// The rules of the filter: which models must hear of an access to a line.
#ifndef FAULTLINE_FILTER_AUDIENCE_H
#define FAULTLINE_FILTER_AUDIENCE_H

#include "cache.h"
#include "pages.h"

// As in Java's FilteredBatch.
enum { FOR_CACHE = 1 << 24, FOR_SHARING = 1 << 25, CONTENDED = 1 << 26 };
enum { DISPLACEMENT = 1 << 27, REGION_SIZE = 1 << 28, BY_BYTE = 1 << 29 };

// A line's state: what the cache model is known to have for it, in this region and stretch, and
// what the survey says of it.
enum { VALID = 1, MODIFIED = 2, LOCAL_BITS = 4, LOCAL_WRITE_BITS = 8 };
enum { PRIVATE = 16, SHARED = 32, IN_CONTENTION = 64, PARTLY_RENEWED = 128 };

static inline int classify(Pages *pages, uint64_t address) {
  Page *page = pages_at(pages, address);
  if (page->contended >> line_in_page(address) & 1) return IN_CONTENTION;
  return (page->shared >> line_in_page(address) & 1 ? SHARED : PRIVATE) |
         (page->partly_renewed >> line_in_page(address) & 1 ? PARTLY_RENEWED : 0);
}

// Judges the part of an access that lies in one line, and notes which bytes are now quiet.
static inline int audience_of(Cache *cache, Pages *pages, bool models_cache, Entry *entry,
                              uint64_t address, int size, int bits) {
  uint8_t *state = cache_state(cache, entry);
  if (!*state) {
    *state = classify(pages, address);
    if (!models_cache) {
      *state = (*state & ~PARTLY_RENEWED) | VALID | MODIFIED | LOCAL_BITS | LOCAL_WRITE_BITS;
    }
  }
  if (*state & IN_CONTENTION) return FOR_CACHE | FOR_SHARING | CONTENDED;

  bool write = bits & WRITE;
  int needed = VALID | MODIFIED * write;
  if (is_data(bits)) needed |= LOCAL_BITS | LOCAL_WRITE_BITS * write;
  int audience = needed & ~*state ? FOR_CACHE : 0;
  *state |= needed;

  uint64_t quiet = is_plain(address) ? low_bytes(1 << cache->line_shift) : 0;
  if (*state & PARTLY_RENEWED) {
    uint64_t bytes = is_data(bits) ? low_bytes(size) << address % (1 << cache->line_shift) : 0;
    // The access may be sent for the sake of its other line.
    audience |= BY_BYTE | (bytes & ~entry->quiet[write] ? FOR_CACHE : 0);
    quiet &= entry->quiet[write] | bytes;
  }
  if (*state & SHARED) {
    if (pages->sends_repeats) return audience | FOR_SHARING;
    int offset = address % LINE_BYTES;
    uint64_t bytes = low_bytes(size) << offset;
    uint64_t *sent = page_sent(pages_at(pages, address), address, write);
    audience |= bytes & ~*sent ? FOR_SHARING : 0;
    *sent |= bytes;
    quiet &= *sent >> (offset >> cache->line_shift << cache->line_shift);
  }
  if (*state & LOCAL_BITS << write) entry->quiet[write] = quiet;
  return audience;
}

#endif
