// SPDX-License-Identifier: Apache-2.0
#include "table.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { FIRST_PLACES = 64, OWN_FAILURE = 125 };

static void *checked(void *memory) {
  if (!memory) {
    fputs("faultline: the system has no memory left; allow more, or lower FAULTLINE_HEAP\n",
          stderr);
    _exit(OWN_FAILURE);
  }
  return memory;
}

void *zeroed(size_t count, size_t size) { return checked(calloc(count + 1, size)); }

void *resized(void *memory, size_t count, size_t size) {
  return checked(realloc(memory, (count + 1) * size));
}

static uint32_t *place_of(const Table *table, uint64_t key) {
  uint32_t at = key * 0x9e3779b97f4a7c15u >> 32;
  for (;; at++) {
    uint32_t *place = &table->places[at & table->mask];
    if (!*place || table->pairs[*place - 1].key == key) return place;
  }
}

static void grow(Table *table) {
  size_t places = table->places ? 2 * ((size_t)table->mask + 1) : FIRST_PLACES;
  free(table->places);
  table->places = zeroed(places, sizeof *table->places);
  table->pairs = resized(table->pairs, places / 2, sizeof *table->pairs);
  table->mask = places - 1;
  for (uint32_t i = 0; i < table->count; i++) *place_of(table, table->pairs[i].key) = i + 1;
}

uint64_t *table_value(Table *table, uint64_t key) {
  if (table->count >= table->mask / 2) grow(table);
  uint32_t *place = place_of(table, key);
  if (!*place) {
    table->pairs[table->count] = (Pair){key, 0};
    *place = ++table->count;
  }
  return &table->pairs[*place - 1].value;
}

uint64_t table_get(const Table *table, uint64_t key) {
  uint32_t number = table->count ? *place_of(table, key) : 0;
  return number ? table->pairs[number - 1].value : 0;
}

// The newest goes first, so that the way to each older one stays whole.
void table_clear(Table *table) {
  while (table->count) *place_of(table, table->pairs[--table->count].key) = 0;
}

void table_free(Table *table) {
  free(table->pairs);
  free(table->places);
}
