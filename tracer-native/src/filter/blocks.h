// SPDX-License-Identifier: Apache-2.0
// A program's blocks, and a chunk of one thread's stream, as the loops read them. Java has checked
// both.
#ifndef FAULTLINE_FILTER_BLOCKS_H
#define FAULTLINE_FILTER_BLOCKS_H

#include <jni.h>
#include <stdbool.h>
#include <stdint.h>

#include "table.h"

#define NATIVE(type, class, name) \
  JNIEXPORT type JNICALL Java_dev_faultline_analyzer_filter_##class##_##name
#define UNUSED __attribute__((unused))
#define RARELY(condition) __builtin_expect(!!(condition), 0)

// As in Java's AccessBits.
enum { SIZE_MASK = 0x7f, WRITE = 1 << 8, ATOMIC = 1 << 9, UNCHECKED = 1 << 10 };

// Contention is known for lines of 64 bytes, in pages of 64 lines.
enum { LINE_SHIFT = 6, LINE_BYTES = 1 << LINE_SHIFT, PAGE_SHIFT = 12, PAGE_LINES = 64 };

typedef struct {
  uint64_t offset;
  uint64_t bytes;  // a low bit for each
  uint32_t instruction;
  uint16_t base, bits;
  int8_t variable;  // -1, or 0 for a constant address
  uint8_t write, last_byte, instructions_before;
} Access;

typedef enum { JUMP, CALL, RETURN, TAIL_CALL } Exit;

typedef struct {
  const Access *first, *end;
  uint16_t accesses, unchecked, bases, exit;
  uint32_t instructions, last_instruction;
} Block;

typedef struct {
  Block *blocks;
  Access *accesses;
} Program;

typedef struct {
  jint *ids;
  uint64_t *bases;
  jint id_room, base_room;
} Chunk;

void chunk_load(Chunk *chunk, JNIEnv *env, jintArray ids, jint id_count, jlongArray bases,
                jint base_count);
void chunk_free(Chunk *chunk);

static inline bool is_data(int bits) { return !(bits & (ATOMIC | UNCHECKED)); }

static inline uint64_t low_bytes(int count) { return ~0ULL >> (LINE_BYTES - count); }

static inline unsigned line_in_page(uint64_t address) {
  return address >> LINE_SHIFT & (PAGE_LINES - 1);
}

static inline uint64_t address_of(const Access *access, const uint64_t *bases) {
  return access->offset + (bases[access->base] & access->variable);
}

// Whether the access did not happen, or lies in the kernel.
static inline bool is_masked(const Access *access, const uint64_t *bases) {
  return (access->variable && !bases[access->base]) || (int64_t)address_of(access, bases) < 0;
}

// A masked access comes out in the first page, or in the kernel. The loops take no short cut there.
static inline bool is_plain(uint64_t address) { return (int64_t)address >= 1 << PAGE_SHIFT; }

#endif
