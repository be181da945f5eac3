// SPDX-License-Identifier: Apache-2.0
// Memory, and a hash table of words that is cheap to list and to empty.
#ifndef FAULTLINE_FILTER_TABLE_H
#define FAULTLINE_FILTER_TABLE_H

#include <stddef.h>
#include <stdint.h>

// Like the Java runtime, these end the process when the system has no memory left.
void *zeroed(size_t count, size_t size);
void *resized(void *memory, size_t count, size_t size);

typedef struct {
  uint64_t key, value;
} Pair;

// All zeros make an empty table.
typedef struct {
  Pair *pairs;       // in the order that they came
  uint32_t *places;  // each is 0, or the number of a pair, from 1
  uint32_t count, mask;
} Table;

// Adds the key, with 0, if it is new. The pointer holds until the next key is added.
uint64_t *table_value(Table *table, uint64_t key);

// Gives 0 for a key that is absent.
uint64_t table_get(const Table *table, uint64_t key);

void table_clear(Table *table);
void table_free(Table *table);

#endif
