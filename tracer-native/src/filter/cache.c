// SPDX-License-Identifier: Apache-2.0
#include "cache.h"

#include <stdlib.h>

#include "table.h"

void cache_create(Cache *cache, uint32_t sets, uint32_t ways, int line_shift) {
  size_t lines = (size_t)sets * ways;
  cache->line_shift = line_shift;
  cache->set_mask = sets - 1;
  cache->ways = ways;
  cache->entries = zeroed(lines, sizeof *cache->entries);
  cache->states = zeroed(lines, sizeof *cache->states);
  cache->is_listed = zeroed(lines, sizeof *cache->is_listed);
  cache->listed = zeroed(lines, sizeof *cache->listed);
  for (size_t i = 0; i < lines; i++) cache->entries[i].line = NO_LINE;
  for (int i = 0; i < HINTS; i++) cache->hints[i] = cache->entries;
}

void cache_free(Cache *cache) {
  free(cache->entries);
  free(cache->states);
  free(cache->is_listed);
  free(cache->listed);
}

static void reset(Cache *cache, Entry *entry) {
  cache->states[entry - cache->entries] = 0;
  entry->quiet[0] = entry->quiet[1] = 0;
}

static Entry *line_or_oldest(const Cache *cache, uint32_t set, uint64_t line) {
  Entry *entry = &cache->entries[(size_t)set * cache->ways], *end = entry + cache->ways;
  Entry *oldest = entry;
  for (uint64_t oldest_use = UINT64_MAX; entry != end; entry++) {
    if (entry->line == line) return entry;
    // Which way is oldest cannot be predicted, so this has no branch.
    bool older = entry->last_use < oldest_use;
    oldest += (entry - oldest) & -(intptr_t)older;
    oldest_use = older ? entry->last_use : oldest_use;
  }
  return oldest;
}

Entry *cache_search(Cache *cache, uint64_t line, uint64_t *displaced) {
  Entry *entry = line_or_oldest(cache, line & cache->set_mask, line);
  *cache_hint(cache, line) = entry;
  if (entry->line != line) {
    *displaced = entry->line;
    entry->line = line;
    reset(cache, entry);
  }
  return entry;
}

void cache_reset(Cache *cache) {
  for (uint32_t i = 0; i < cache->listed_count; i++) {
    reset(cache, &cache->entries[cache->listed[i]]);
    cache->is_listed[cache->listed[i]] = false;
  }
  cache->listed_count = 0;
}

void cache_reset_line(Cache *cache, uint64_t line) {
  Entry *entry = line_or_oldest(cache, line & cache->set_mask, line);
  if (entry->line == line) reset(cache, entry);
}

uint64_t cache_take_oldest(Cache *cache) {
  while (cache->emptied_sets <= cache->set_mask) {
    Entry *entry = line_or_oldest(cache, cache->emptied_sets, NO_LINE - 1);
    uint64_t line = entry->line;
    cache->emptied_sets += entry->last_use == UINT64_MAX;
    *entry = (Entry){.line = NO_LINE, .last_use = UINT64_MAX};
    if (line != NO_LINE) return line;
  }
  return NO_LINE;
}
