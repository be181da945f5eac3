// SPDX-License-Identifier: Apache-2.0
// The native methods of ThreadFilter: goes through one thread's accesses, and keeps those that some
// model needs.
#include <stdlib.h>

#include "audience.h"
#include "stack.h"

enum { USUAL_LINE_SHIFT = 5, NO_INSTRUCTION = -1 };

// Past this, it is quicker to forget every line than those of a range.
enum { FEW_BYTES = 1 << 11 };

// Where a run of blocks has ended, in the order that Java reads it.
enum { NEXT_BLOCK, NEXT_BASE, INSTRUCTIONS, LAST_SITE, WALKED, PROGRESS_WORDS };

// The entries of a batch. There is room past its capacity for all that one block can add.
typedef struct {
  jlong *address, *site, *time, *displaced;
  jint *bits;
  jint count, capacity;
} Batch;

typedef struct {
  const Block *blocks;
  Chunk chunk;
  bool models_cache;
  uint64_t region_size, last_site;
  Batch batch;
  Pages pages;
  Stack stack;
  Cache cache;
} Filter;

static void add(Batch *batch, uint64_t address, int bits, uint64_t site, uint64_t time,
                uint64_t displaced) {
  jint at = batch->count++;
  batch->address[at] = address;
  batch->bits[at] = bits;
  batch->site[at] = site;
  batch->time[at] = time;
  batch->displaced[at] = displaced;
}

static inline void sift(Filter *filter, uint64_t address, int bits, jint instruction,
                        uint64_t time) {
  Cache *cache = &filter->cache;
  int line_bytes = 1 << cache->line_shift, audience = 0;
  uint64_t displaced = NO_LINE;
  for (uint64_t at = address, end = address + (bits & SIZE_MASK); at != end;) {
    uint64_t line = at >> cache->line_shift, leaving = NO_LINE;
    uint64_t room = line_bytes - (at & (line_bytes - 1)), size = end - at < room ? end - at : room;
    Entry *entry = *cache_hint(cache, line);
    if (entry->line != line) entry = cache_search(cache, line, &leaving);
    entry->last_use = ++cache->now;
    if (filter->models_cache && leaving != NO_LINE) {
      if (displaced != NO_LINE) add(&filter->batch, 0, DISPLACEMENT, 0, time, displaced);
      displaced = leaving;
    }
    audience |= audience_of(cache, &filter->pages, filter->models_cache, entry, at, size, bits);
    at += size;
  }
  if (audience & (FOR_CACHE | FOR_SHARING) || bits & ATOMIC) {
    uint64_t site = !(audience & FOR_SHARING)       ? 0
                    : instruction == NO_INSTRUCTION ? filter->last_site
                                                    : stack_site(&filter->stack, instruction);
    add(&filter->batch, address, bits | audience, site, time, displaced);
  }
}

// Takes an access that was not quiet, and says whether the batch is now full.
static __attribute__((noinline)) bool look_twice(Filter *filter, const Access *access,
                                                 const uint64_t *bases, int mode_bits,
                                                 uint64_t instructions) {
  int bits = access->bits | mode_bits;
  if (is_masked(access, bases)) {
    // Its block counts it all the same.
    filter->region_size -= is_data(bits);
  } else {
    sift(filter, address_of(access, bases), bits, access->instruction,
         instructions + access->instructions_before);
  }
  return filter->batch.count >= filter->batch.capacity;
}

static void leave_block(Filter *filter, const Block *block, const uint64_t *bases) {
  filter->last_site = stack_site(&filter->stack, block->last_instruction);
  if (block->exit != JUMP) stack_move(&filter->stack, block, bases);
}

// Passes one block at least.
static inline __attribute__((always_inline)) void pass_blocks(Filter *filter, jlong *progress,
                                                              jint end, int mode_bits, int shift) {
  const jint *id = filter->chunk.ids + progress[NEXT_BLOCK], *last = filter->chunk.ids + end - 1;
  const uint64_t *bases = filter->chunk.bases + progress[NEXT_BASE];
  uint64_t instructions = progress[INSTRUCTIONS], accesses = 0, unchecked = 0;
  uint64_t now = filter->cache.now;
  for (bool goes_on = true; goes_on; id++) {
    const Block *block = &filter->blocks[*id];
    for (const Access *access = block->first, *stop = block->end; access != stop; access++) {
      uint64_t address = address_of(access, bases), line = address >> shift;
      Entry *entry = *cache_hint(&filter->cache, line);
      // Bytes past the line's end are never quiet.
      uint64_t quiet = entry->quiet[access->write] >> (address & ((1 << shift) - 1));
      if (RARELY(entry->line != line || (access->bytes & ~quiet))) {
        filter->cache.now = now;
        if (look_twice(filter, access, bases, mode_bits, instructions)) last = id;
        now = filter->cache.now;
      } else {
        entry->last_use = ++now;
      }
    }
    if (RARELY(id == last)) {
      leave_block(filter, block, bases);
      goes_on = false;
    } else if (block->exit != JUMP) {
      stack_move(&filter->stack, block, bases);
    }
    accesses += block->accesses;
    unchecked += block->unchecked;
    instructions += block->instructions;
    bases += block->bases;
  }
  filter->cache.now = now;
  filter->region_size += mode_bits ? 0 : accesses - unchecked;
  progress[NEXT_BLOCK] = id - filter->chunk.ids;
  progress[NEXT_BASE] = bases - filter->chunk.bases;
  progress[INSTRUCTIONS] = instructions;
  progress[LAST_SITE] = filter->last_site;
  progress[WALKED] = accesses;
}

static Filter *filter_of(JNIEnv *env, jobject owner, jlong handle) {
  Filter *filter = (Filter *)(intptr_t)handle;
  filter->stack.env = env;
  filter->stack.numberer = owner;
  return filter;
}

NATIVE(jlong, ThreadFilter, create)
(JNIEnv *env, jclass class, jlong program, jlong contention, jboolean models_cache, jint sets,
 jint ways, jint line_shift, jboolean needs_shared, jint live_threads) {
  Filter *filter = zeroed(1, sizeof *filter);
  filter->blocks = ((Program *)(intptr_t)program)->blocks;
  filter->models_cache = models_cache;
  cache_create(&filter->cache, sets, ways, line_shift);
  pages_create(&filter->pages, (Contention *)(intptr_t)contention, needs_shared, live_threads);
  stack_create(&filter->stack, (*env)->GetMethodID(env, class, "enter", "(II)I"));
  return (intptr_t)filter;
}

NATIVE(void, ThreadFilter, destroy)(JNIEnv *env, UNUSED jclass class, jlong handle) {
  Filter *filter = filter_of(env, NULL, handle);
  free(filter->batch.address);
  free(filter->batch.bits);
  free(filter->stack.frames);
  pages_free(&filter->pages);
  cache_free(&filter->cache);
  chunk_free(&filter->chunk);
  free(filter);
}

NATIVE(void, ThreadFilter, makeRoom)
(JNIEnv *env, jobject owner, jlong handle, jint capacity, jint room) {
  Batch *batch = &filter_of(env, owner, handle)->batch;
  batch->capacity = capacity;
  batch->bits = resized(batch->bits, room, sizeof *batch->bits);
  batch->address = resized(batch->address, 4 * (size_t)room, sizeof *batch->address);
  batch->site = batch->address + room;
  batch->time = batch->site + room;
  batch->displaced = batch->time + room;
}

NATIVE(void, ThreadFilter, load)
(JNIEnv *env, jobject owner, jlong handle, jintArray ids, jint id_count, jlongArray bases,
 jint base_count) {
  chunk_load(&filter_of(env, owner, handle)->chunk, env, ids, id_count, bases, base_count);
}

NATIVE(jint, ThreadFilter, siftBlocks)
(JNIEnv *env, jobject owner, jlong handle, jint from, jint to, jint base, jlong instructions,
 jint mode_bits, jlongArray ended) {
  Filter *filter = filter_of(env, owner, handle);
  jlong progress[PROGRESS_WORDS] = {from, base, instructions};
  if (filter->cache.line_shift == USUAL_LINE_SHIFT) {
    pass_blocks(filter, progress, to, mode_bits, USUAL_LINE_SHIFT);
  } else {
    pass_blocks(filter, progress, to, mode_bits, filter->cache.line_shift);
  }
  if (!(*env)->ExceptionCheck(env)) {
    (*env)->SetLongArrayRegion(env, ended, 0, PROGRESS_WORDS, progress);
  }
  return filter->batch.count;
}

NATIVE(jint, ThreadFilter, siftAccess)
(JNIEnv *env, jobject owner, jlong handle, jlong address, jint bits, jint instruction, jlong time) {
  Filter *filter = filter_of(env, owner, handle);
  filter->region_size += is_data(bits);
  sift(filter, address, bits, instruction, time);
  return filter->batch.count;
}

NATIVE(jlong, ThreadFilter, passBlockEnd)
(JNIEnv *env, jobject owner, jlong handle, jint id, jint base) {
  Filter *filter = filter_of(env, owner, handle);
  leave_block(filter, &filter->blocks[id], filter->chunk.bases + base);
  return filter->last_site;
}

NATIVE(jlong, ThreadFilter, site)(JNIEnv *env, jobject owner, jlong handle, jint instruction) {
  return stack_site(&filter_of(env, owner, handle)->stack, instruction);
}

NATIVE(jint, ThreadFilter, endRegion)(JNIEnv *env, jobject owner, jlong handle, jlong time) {
  Filter *filter = filter_of(env, owner, handle);
  if (filter->region_size) {
    add(&filter->batch, filter->region_size, REGION_SIZE, 0, time, NO_LINE);
    filter->region_size = 0;
    cache_reset(&filter->cache);
  }
  return filter->batch.count;
}

NATIVE(void, ThreadFilter, setLocked)(JNIEnv *env, jobject owner, jlong handle, jboolean locked) {
  Filter *filter = filter_of(env, owner, handle);
  if (locked && !filter->pages.sends_repeats) cache_reset(&filter->cache);
  filter->pages.sends_repeats = locked;
}

NATIVE(void, ThreadFilter, forget)
(JNIEnv *env, jobject owner, jlong handle, jlong address, jlong length) {
  Filter *filter = filter_of(env, owner, handle);
  if (address < 0 || (uint64_t)length > FEW_BYTES) {
    pages_forget(&filter->pages);
    cache_reset(&filter->cache);
    return;
  }
  // A model's line may be longer than the cache's.
  uint64_t end = ((uint64_t)address + length + LINE_BYTES - 1) & -LINE_BYTES;
  for (uint64_t at = address & -LINE_BYTES; at < end; at += 1 << filter->cache.line_shift) {
    pages_at(&filter->pages, at)->sent_lines &= ~(1ULL << line_in_page(at));
    cache_reset_line(&filter->cache, at >> filter->cache.line_shift);
  }
}

NATIVE(void, ThreadFilter, beginStretch)
(JNIEnv *env, jobject owner, jlong handle, jlong start, jlongArray contended) {
  Filter *filter = filter_of(env, owner, handle);
  pages_begin_stretch(&filter->pages, env, start, contended);
  cache_reset(&filter->cache);
}

NATIVE(jint, ThreadFilter, displaceOldest)(JNIEnv *env, jobject owner, jlong handle, jlong time) {
  Filter *filter = filter_of(env, owner, handle);
  uint64_t line = cache_take_oldest(&filter->cache);
  if (line != NO_LINE) add(&filter->batch, 0, DISPLACEMENT, 0, time, line);
  return filter->batch.count;
}

NATIVE(void, ThreadFilter, handOver)
(JNIEnv *env, jobject owner, jlong handle, jlongArray address, jintArray bits, jlongArray site,
 jlongArray time, jlongArray displaced) {
  Batch *batch = &filter_of(env, owner, handle)->batch;
  (*env)->SetLongArrayRegion(env, address, 0, batch->count, batch->address);
  (*env)->SetIntArrayRegion(env, bits, 0, batch->count, batch->bits);
  (*env)->SetLongArrayRegion(env, site, 0, batch->count, batch->site);
  (*env)->SetLongArrayRegion(env, time, 0, batch->count, batch->time);
  (*env)->SetLongArrayRegion(env, displaced, 0, batch->count, batch->displaced);
  batch->count = 0;
}
