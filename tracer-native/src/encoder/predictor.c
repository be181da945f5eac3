// SPDX-License-Identifier: Apache-2.0
// The native methods of dev.faultline.trace.codec.Predictor: the block and base sections of
// docs/trace-format.md. The words come from memory that the traced program can write over, so
// nothing in them is trusted.
#include <jni.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define NATIVE(name) Java_dev_faultline_trace_codec_Predictor_##name

enum { BASE_COUNT_BITS = 6, MAX_BASES = (1 << BASE_COUNT_BITS) - 1, MAX_BLOCKS = 1 << 28 };
enum { FORMER_SUCCESSOR = 0 };
enum { NEW_STRIDE, LAST_NEW_STRIDE, STRIDE_BEFORE_THAT, ZERO_STRIDE, STRIDE_CODE_BITS = 2 };

// The results start with these, and go on with each distinct block and its executions.
enum { BLOCK_COUNT, ZERO_BASES, BLOCK_BYTES, BASE_BYTES, DISTINCT, DICTIONARY };

typedef struct {
  uint64_t address, stride;
} Slot;

// A block of the chunk. Local numbers start at 1, in order of first use; 0 stands before the chunk.
typedef struct {
  uint32_t local, executions, successor, former_successor;
  Slot slots[];
} Entry;

typedef struct {
  uint32_t *place_of;  // by block: where its entry lies in the arena, or 0
  size_t places;
  uint32_t arena_end;
  jint *results;

  Entry *entry;
  uint32_t blocks, after_block_miss, after_base_miss;
  uint64_t last_stride, stride_before_that;
  uint8_t *block_out, *base_out;

  // A word of the chunk adds one unit at most: a slot, or the head of an entry. There is also room
  // for the last entry to come again with too many bases.
  Slot arena[];
} Predictor;

static Entry *entry_at(Predictor *p, uint32_t place) { return (Entry *)&p->arena[place]; }

static inline uint8_t *put_number(uint8_t *out, uint64_t value) {
  for (; __builtin_expect(value >= 0x80, 0); value >>= 7) *out++ = value | 0x80;
  *out = value;
  return out + 1;
}

// The same for a number of any size, without a branch on its length. It spoils eight bytes.
static inline uint8_t *put_any_number(uint8_t *out, uint64_t value) {
  if (__builtin_expect(value >> 28 != 0, 0)) return put_number(out, value);
  value += value & 0x0fffff80;
  value += value & 0x1fff8000;
  value += value & 0x3f800000;
  int highest = 63 - __builtin_clzll(value | 1);
  value |= 0x80808080 & ((1ULL << highest) - 1);
  memcpy(out, &value, sizeof value);
  return out + highest / 8 + 1;
}

static uint32_t add_entry(Predictor *p, uint32_t local, uint32_t bases) {
  uint32_t place = p->arena_end;
  *entry_at(p, place) = (Entry){.local = local, .successor = local + 1};
  memset(entry_at(p, place)->slots, 0, bases * sizeof(Slot));
  p->arena_end += 1 + bases;
  return place;
}

// Gives 0 if it cannot.
static __attribute__((noinline)) uint32_t define(Predictor *p, uint64_t block, uint32_t bases) {
  if (block >= p->places) {
    uint32_t *grown = block < MAX_BLOCKS ? calloc(2 * block, sizeof *grown) : NULL;
    if (!grown) return 0;
    memcpy(grown, p->place_of, p->places * sizeof *grown);
    free(p->place_of);
    p->place_of = grown;
    p->places = 2 * block;
  }
  jint index = p->results[DISTINCT]++;
  p->results[DICTIONARY + 2 * index] = block;
  return p->place_of[block] = add_entry(p, index + 1, bases);
}

static bool predict(Predictor *p, const uint64_t *words, const uint64_t *at, const uint64_t *end) {
  Entry *before = p->entry;
  uint32_t blocks = p->blocks, after_base_miss = p->after_base_miss;
  uint8_t *out = p->base_out;
  while (at < end) {
    uint64_t block = *at >> BASE_COUNT_BITS;
    uint32_t bases = *at++ & MAX_BASES;
    if (at + bases > end) return false;
    uint32_t place = block < p->places ? p->place_of[block] : 0;
    if (!place && !(place = define(p, block, bases))) return false;
    Entry *entry = entry_at(p, place);
    if (before->successor != entry->local) {
      uint32_t code = entry->local == before->former_successor ? FORMER_SUCCESSOR : entry->local;
      p->block_out = put_number(put_number(p->block_out, blocks - p->after_block_miss), code);
      p->after_block_miss = blocks + 1;
      before->former_successor = before->successor;
      before->successor = entry->local;
    }
    blocks++;
    entry->executions++;
    before = entry;
    for (Slot *slot = entry->slots; bases; bases--, slot++, at++) {
      uint64_t address = *at, stride = address - slot->address;
      slot->address = address;
      if (__builtin_expect(address == 0, 0)) p->results[ZERO_BASES]++;
      if (stride == slot->stride) continue;
      slot->stride = stride;
      uint32_t position = at - words - blocks;
      uint32_t run = (position - after_base_miss) << STRIDE_CODE_BITS;
      after_base_miss = position + 1;
      if (stride == 0) {
        out = put_number(out, run | ZERO_STRIDE);
      } else if (stride == p->last_stride) {
        out = put_number(out, run | LAST_NEW_STRIDE);
      } else if (stride == p->stride_before_that) {
        out = put_number(out, run | STRIDE_BEFORE_THAT);
      } else {
        out = put_number(out, run | NEW_STRIDE);
        out = put_any_number(out, stride << 1 ^ (uint64_t)((int64_t)stride >> 63));
        p->stride_before_that = p->last_stride;
        p->last_stride = stride;
      }
    }
  }
  p->entry = before;
  p->blocks = blocks;
  p->after_base_miss = after_base_miss;
  p->base_out = out;
  return true;
}

// Turns each event's position in words into one in blocks.
static bool predict_chunk(Predictor *p, const uint64_t *words, jint count, jint *positions,
                          jint events, uint8_t *block_out, uint8_t *base_out, jint *results) {
  *p = (Predictor){p->place_of, p->places, .results = results, .block_out = block_out,
                   .base_out = base_out};
  memset(results, 0, DICTIONARY * sizeof *results);
  p->entry = entry_at(p, add_entry(p, 0, 0));
  bool sound = true;
  for (jint event = 0, done = 0; sound && event <= events; event++) {
    jint end = event < events ? positions[event] : count;
    sound = predict(p, words, words + done, words + end);
    done = end;
    if (event < events) positions[event] = p->blocks;
  }
  for (jint *pair = results + DICTIONARY, i = 0; i < results[DISTINCT]; i++, pair += 2) {
    pair[1] = entry_at(p, p->place_of[pair[0]])->executions;
    p->place_of[pair[0]] = 0;
  }
  results[BLOCK_COUNT] = p->blocks;
  results[BLOCK_BYTES] = p->block_out - block_out;
  results[BASE_BYTES] = p->base_out - base_out;
  return sound;
}

JNIEXPORT jlong JNICALL NATIVE(create)(JNIEnv *java, jclass type, jint max_words) {
  (void)java, (void)type;
  enum { FIRST_PLACES = 1 << 14 };
  Predictor *p = calloc(1, sizeof *p + (1 + max_words + MAX_BASES) * sizeof(Slot));
  if (p && (p->place_of = calloc(p->places = FIRST_PLACES, sizeof *p->place_of))) return (jlong)p;
  free(p);
  return 0;
}

JNIEXPORT void JNICALL NATIVE(destroy)(JNIEnv *java, jclass type, jlong handle) {
  (void)java, (void)type;
  free(((Predictor *)handle)->place_of);
  free((Predictor *)handle);
}

JNIEXPORT jboolean JNICALL NATIVE(predict)(JNIEnv *java, jclass type, jlong handle,
                                           jlongArray words, jint count, jintArray positions,
                                           jint events, jbyteArray block_out, jbyteArray base_out,
                                           jintArray results) {
  (void)type;
  enum { ARRAYS = 5 };
  const jarray arrays[ARRAYS] = {words, positions, block_out, base_out, results};
  void *held[ARRAYS];
  int got = 0;
  while (got < ARRAYS && (held[got] = (*java)->GetPrimitiveArrayCritical(java, arrays[got], 0))) {
    got++;
  }
  bool sound = got == ARRAYS && predict_chunk((Predictor *)handle, held[0], count, held[1], events,
                                              held[2], held[3], held[4]);
  while (got--) (*java)->ReleasePrimitiveArrayCritical(java, arrays[got], held[got], 0);
  return sound;
}
