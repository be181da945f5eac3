// SPDX-License-Identifier: Apache-2.0
// The native method of dev.faultline.trace.codec.Expander: ChunkDecoder's inner loop, on the same
// table of entries. A trace may be damaged, so nothing in its sections is trusted.
#include <jni.h>
#include <stdbool.h>
#include <stdint.h>

enum { FORMER_SUCCESSOR = 0 };
enum { NEW_STRIDE, LAST_NEW_STRIDE, STRIDE_BEFORE_THAT, ZERO_STRIDE, STRIDE_CODE_BITS = 2 };

// The words of an entry. Each slot has two: its last address and its last stride.
enum { NEXT_ENTRY, BLOCK_AND_END, FORMER_NEXT_ENTRY, SLOTS };
enum { LAST_ENTRY = -1, MAX_NUMBER = 1 << 20 };

typedef struct {
  const uint8_t *at, *end;
  bool cut_short;
} Section;

static inline uint64_t number(Section *in) {
  uint64_t value = 0;
  for (int shift = 0; shift < 64 && in->at != in->end; shift += 7) {
    uint8_t byte = *in->at++;
    value |= (uint64_t)(byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  in->cut_short = true;
  return 0;
}

static inline uint32_t small_number(Section *in) {
  uint64_t value = number(in);
  in->cut_short |= value > MAX_NUMBER;
  return value % (2 * MAX_NUMBER);
}

// After a section's last miss, the next lies at `count`, where no miss may.
static inline uint32_t next_miss(Section *in, uint32_t from, uint32_t count, int code_bits,
                                 uint32_t *code) {
  if (in->at == in->end) return count;
  uint32_t miss = small_number(in), position = from + (miss >> code_bits);
  *code = miss & ((1 << code_bits) - 1);
  in->cut_short |= position >= count;
  return position < count ? position : count;
}

static bool expand(int64_t *restrict entries, const jint *entry_of, uint32_t distinct,
                   Section block_misses, Section base_misses, jint *restrict blocks,
                   uint32_t block_count, uint64_t *restrict bases, uint32_t base_count) {
  uint32_t base = 0, code = 0, no_code;
  uint32_t block_miss = next_miss(&block_misses, 0, block_count, 0, &no_code);
  uint32_t base_miss = next_miss(&base_misses, 0, base_count, STRIDE_CODE_BITS, &code);
  uint64_t strides[] = {[ZERO_STRIDE] = 0};
  int64_t *entry = entries;
  for (uint32_t at = 0; at != block_count; at++) {
    if (__builtin_expect(at == block_miss, 0)) {
      uint32_t local = small_number(&block_misses);
      if (local > distinct) return false;
      int64_t next = local == FORMER_SUCCESSOR ? entry[FORMER_NEXT_ENTRY] : entry_of[local];
      if (next <= 0) return false;
      entry[FORMER_NEXT_ENTRY] = entry[NEXT_ENTRY];
      entry[NEXT_ENTRY] = next;
      block_miss = next_miss(&block_misses, at + 1, block_count, 0, &no_code);
    }
    uint64_t place = entry[NEXT_ENTRY];
    entry = entries + place;
    if (entry[FORMER_NEXT_ENTRY] == LAST_ENTRY) return false;
    blocks[at] = entry[BLOCK_AND_END] >> 32;
    uint64_t *slot = (uint64_t *)entry + SLOTS;
    uint32_t end = base + ((uint32_t)entry[BLOCK_AND_END] - place - SLOTS) / 2;
    while (__builtin_expect(base_miss < end, 0)) {
      if (base_miss == base_count) return false;
      if (code == NEW_STRIDE) {
        uint64_t zigzag = number(&base_misses);
        strides[STRIDE_BEFORE_THAT] = strides[LAST_NEW_STRIDE];
        strides[NEW_STRIDE] = strides[LAST_NEW_STRIDE] = zigzag >> 1 ^ -(zigzag & 1);
      }
      slot[2 * (base_miss - base) + 1] = strides[code];
      base_miss = next_miss(&base_misses, base_miss + 1, base_count, STRIDE_CODE_BITS, &code);
    }
    for (; base != end; base++, slot += 2) bases[base] = slot[0] += slot[1];
  }
  return base == base_count && !block_misses.cut_short && !base_misses.cut_short;
}

JNIEXPORT jboolean JNICALL Java_dev_faultline_trace_codec_Expander_expand(
    JNIEnv *env, __attribute__((unused)) jclass class, jlongArray entries, jintArray entry_of,
    jint distinct, jbyteArray block_misses, jint block_from, jint block_to, jbyteArray base_misses,
    jint base_from, jint base_to, jintArray blocks, jint block_count, jlongArray bases,
    jint base_count) {
  enum { ENTRIES, ENTRY_OF, BLOCK_MISSES, BASE_MISSES, BLOCKS, BASES, ARRAYS };
  jarray arrays[ARRAYS] = {entries, entry_of, block_misses, base_misses, blocks, bases};
  void *pinned[ARRAYS];
  int count = 0;
  while (count < ARRAYS &&
         (pinned[count] = (*env)->GetPrimitiveArrayCritical(env, arrays[count], 0)))
    count++;
  bool sound = false;
  if (count == ARRAYS) {
    const uint8_t *of_blocks = pinned[BLOCK_MISSES], *of_bases = pinned[BASE_MISSES];
    sound = expand(pinned[ENTRIES], pinned[ENTRY_OF], distinct,
                   (Section){.at = of_blocks + block_from, .end = of_blocks + block_to},
                   (Section){.at = of_bases + base_from, .end = of_bases + base_to}, pinned[BLOCKS],
                   block_count, pinned[BASES], base_count);
  }
  while (count--) (*env)->ReleasePrimitiveArrayCritical(env, arrays[count], pinned[count], 0);
  return sound;
}
