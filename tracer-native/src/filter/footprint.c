// SPDX-License-Identifier: Apache-2.0
// The native methods of FootprintWalk: the lines that a stretch of one thread reads and writes,
// and on request the accesses that repeat what their epoch has done.
#include <stdlib.h>
#include <string.h>

#include "blocks.h"

enum { SEEN_LINES = 1 << 11, RECENT_SHEETS = 1 << 11, MAX_SPARE_SHEETS = 1 << 10 };
static const uint64_t NONE = UINT64_MAX;

// The bytes of a page that the epoch has read, or those that it has written.
typedef struct {
  uint64_t key;
  uint64_t used;  // the lines of the current stretch
  uint64_t bytes[PAGE_LINES];
} Sheet;

typedef struct {
  const Block *blocks;
  Chunk chunk;
  bool counts_repeats;
  jlong accesses, unchecked, repeats;

  Table used;                    // lines by key
  uint64_t seen[SEEN_LINES][2];  // some of those lines, as read and as written

  Table sheet_numbers;  // by key, from 1
  Sheet **sheets;       // those in use, and then the spare ones
  uint32_t sheet_count, sheet_room;
  Sheet *recent[RECENT_SHEETS];
} Footprint;

static Sheet no_sheet = {.key = UINT64_MAX};

// Names the reads or the writes of a page.
static uint64_t key_of(uint64_t address, bool write) { return address >> PAGE_SHIFT << 1 | write; }

static uint64_t *seen_place(Footprint *print, uint64_t line, bool write) {
  return &print->seen[line & (SEEN_LINES - 1)][write];
}

// Stacks and arenas lie at multiples of a large power of two.
static Sheet **recent_place(Footprint *print, uint64_t key) {
  return &print->recent[(key ^ key >> 11) & (RECENT_SHEETS - 1)];
}

static void use_line(Footprint *print, uint64_t address, bool write) {
  *table_value(&print->used, key_of(address, write)) |= 1ULL << line_in_page(address);
  if (is_plain(address)) *seen_place(print, address >> LINE_SHIFT, write) = address >> LINE_SHIFT;
}

static Sheet *sheet_of(Footprint *print, uint64_t address, bool write) {
  uint64_t key = key_of(address, write);
  uint64_t *number = table_value(&print->sheet_numbers, key);
  if (!*number) {
    *number = print->sheet_numbers.count;
    if (print->sheet_count == print->sheet_room) {
      print->sheet_room = 2 * print->sheet_room + 1;
      print->sheets = resized(print->sheets, print->sheet_room, sizeof *print->sheets);
    }
    if (*number > print->sheet_count) {
      print->sheets[print->sheet_count++] = resized(NULL, 0, sizeof(Sheet));
    }
    *print->sheets[*number - 1] = (Sheet){.key = key};
  }
  Sheet *sheet = print->sheets[*number - 1];
  if (is_plain(address)) *recent_place(print, key) = sheet;
  return sheet;
}

// Says whether any of the bytes are new to the epoch.
static bool use_bytes(Sheet *sheet, uint64_t address, uint64_t low) {
  uint64_t fresh = low << address % LINE_BYTES & ~sheet->bytes[line_in_page(address)];
  sheet->bytes[line_in_page(address)] |= fresh;
  sheet->used |= 1ULL << line_in_page(address);
  return fresh;
}

static void mark(Footprint *print, uint64_t address, int bits) {
  bool write = bits & WRITE;
  int size = bits & SIZE_MASK, room = LINE_BYTES - address % LINE_BYTES;
  if (print->counts_repeats && is_data(bits)) {
    bool novel = use_bytes(sheet_of(print, address, write), address, low_bytes(size));
    if (size > room) {
      address += room;
      novel |= use_bytes(sheet_of(print, address, write), address, low_bytes(size - room));
    }
    print->repeats += !novel;
  } else {
    use_line(print, address, write);
    if (size > room) use_line(print, address + room, write);
  }
}

// The loops count every access of a block, so a masked one is taken off again.
static __attribute__((noinline)) void look_twice(Footprint *print, const Access *access,
                                                 const uint64_t *bases, int mode_bits) {
  if (is_masked(access, bases)) {
    print->accesses--;
    print->unchecked -= !is_data(access->bits | mode_bits);
  } else {
    mark(print, address_of(access, bases), access->bits | mode_bits);
  }
}

static inline __attribute__((always_inline)) const uint64_t *pass_blocks(
    Footprint *print, const jint *id, const jint *end, const uint64_t *bases, int mode_bits,
    bool counts_repeats) {
  const Block *blocks = print->blocks;
  uint64_t accesses = 0, unchecked = 0, repeats = 0;
  for (; id != end; id++) {
    const Block *block = &blocks[*id];
    for (const Access *access = block->first, *last = block->end; access != last; access++) {
      uint64_t address = address_of(access, bases), last_byte = address + access->last_byte;
      if (counts_repeats && is_data(access->bits)) {
        uint64_t key = key_of(address, access->write);
        Sheet *sheet = *recent_place(print, key);
        if (RARELY(sheet->key != key || (address ^ last_byte) >= LINE_BYTES)) {
          look_twice(print, access, bases, mode_bits);
        } else {
          repeats += !use_bytes(sheet, address, access->bytes);
        }
      } else if (RARELY(*seen_place(print, address >> LINE_SHIFT, access->write) !=
                        last_byte >> LINE_SHIFT)) {
        look_twice(print, access, bases, mode_bits);
      }
    }
    accesses += block->accesses;
    unchecked += block->unchecked;
    bases += block->bases;
  }
  print->accesses += accesses;
  print->unchecked += mode_bits ? accesses : unchecked;
  print->repeats += repeats;
  return bases;
}

static void gather_sheets(Footprint *print) {
  for (uint32_t i = 0; i < print->sheet_numbers.count; i++) {
    Sheet *sheet = print->sheets[i];
    if (sheet->used) *table_value(&print->used, sheet->key) |= sheet->used;
    sheet->used = 0;
  }
}

static Footprint *print_of(jlong handle) { return (Footprint *)(intptr_t)handle; }

NATIVE(jlong, FootprintWalk, create)
(UNUSED JNIEnv *env, UNUSED jclass class, jlong program, jboolean counts_repeats) {
  Footprint *print = zeroed(1, sizeof *print);
  print->blocks = ((Program *)(intptr_t)program)->blocks;
  print->counts_repeats = counts_repeats;
  memset(print->seen, 0xff, sizeof print->seen);
  for (int i = 0; i < RECENT_SHEETS; i++) print->recent[i] = &no_sheet;
  return (intptr_t)print;
}

NATIVE(void, FootprintWalk, destroy)(UNUSED JNIEnv *env, UNUSED jclass class, jlong handle) {
  Footprint *print = print_of(handle);
  while (print->sheet_count) free(print->sheets[--print->sheet_count]);
  free(print->sheets);
  table_free(&print->sheet_numbers);
  table_free(&print->used);
  chunk_free(&print->chunk);
  free(print);
}

NATIVE(void, FootprintWalk, load)
(JNIEnv *env, UNUSED jobject walk, jlong handle, jintArray ids, jint id_count, jlongArray bases,
 jint base_count) {
  chunk_load(&print_of(handle)->chunk, env, ids, id_count, bases, base_count);
}

NATIVE(jint, FootprintWalk, markBlocks)
(UNUSED JNIEnv *env, UNUSED jobject walk, jlong handle, jint from, jint to, jint base,
 jint mode_bits) {
  Footprint *print = print_of(handle);
  const jint *ids = print->chunk.ids;
  const uint64_t *bases = print->chunk.bases + base;
  bases = print->counts_repeats && !mode_bits
              ? pass_blocks(print, ids + from, ids + to, bases, 0, true)
              : pass_blocks(print, ids + from, ids + to, bases, mode_bits, false);
  return bases - print->chunk.bases;
}

NATIVE(void, FootprintWalk, markAccess)
(UNUSED JNIEnv *env, UNUSED jobject walk, jlong handle, jlong address, jint bits) {
  Footprint *print = print_of(handle);
  print->accesses++;
  print->unchecked += (bits & UNCHECKED) != 0;
  mark(print, address, bits);
}

NATIVE(void, FootprintWalk, endEpoch)(UNUSED JNIEnv *env, UNUSED jobject walk, jlong handle) {
  Footprint *print = print_of(handle);
  gather_sheets(print);
  for (uint32_t i = 0; i < print->sheet_numbers.count; i++) {
    *recent_place(print, print->sheets[i]->key) = &no_sheet;
  }
  table_clear(&print->sheet_numbers);
  while (print->sheet_count > MAX_SPARE_SHEETS) free(print->sheets[--print->sheet_count]);
}

NATIVE(jlongArray, FootprintWalk, endStretch)
(JNIEnv *env, UNUSED jobject walk, jlong handle, jlongArray totals) {
  Footprint *print = print_of(handle);
  jlong counts[] = {print->accesses, print->unchecked, print->repeats};
  (*env)->SetLongArrayRegion(env, totals, 0, sizeof counts / sizeof *counts, counts);
  print->accesses = print->unchecked = print->repeats = 0;

  gather_sheets(print);
  Table *used = &print->used;
  jlongArray pairs = (*env)->NewLongArray(env, 2 * used->count);
  if (pairs) (*env)->SetLongArrayRegion(env, pairs, 0, 2 * used->count, (jlong *)used->pairs);
  for (const Pair *pair = used->pairs; pair != used->pairs + used->count; pair++) {
    for (uint64_t lines = pair->value; lines; lines &= lines - 1) {
      *seen_place(print, pair->key / 2 * PAGE_LINES + __builtin_ctzll(lines), pair->key & 1) = NONE;
    }
  }
  table_clear(used);
  return pairs;
}
