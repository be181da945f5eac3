// SPDX-License-Identifier: Apache-2.0
// The native methods of NativeBlocks.
#include "blocks.h"

#include <stdlib.h>

// The fields that Java gives, in order.
enum { ACCESSES, BASES, EXIT, INSTRUCTIONS, LAST_INSTRUCTION, BLOCK_FIELDS };
enum { OFFSET, BASE, BITS, INSTRUCTION, INSTRUCTIONS_BEFORE, ACCESS_FIELDS };

static Access access_from(const jlong *fields) {
  int size = fields[BITS] & SIZE_MASK;
  return (Access){.offset = fields[OFFSET],
                  .bytes = low_bytes(size),
                  .instruction = fields[INSTRUCTION],
                  .base = fields[BASE] < 0 ? 0 : fields[BASE],
                  .bits = fields[BITS],
                  .variable = fields[BASE] < 0 ? 0 : -1,
                  .write = (fields[BITS] & WRITE) != 0,
                  .last_byte = size - 1,
                  .instructions_before = fields[INSTRUCTIONS_BEFORE]};
}

NATIVE(jlong, NativeBlocks, create)
(JNIEnv *env, UNUSED jclass class, jintArray block_fields, jlongArray access_fields) {
  jint block_count = (*env)->GetArrayLength(env, block_fields) / BLOCK_FIELDS;
  jint access_count = (*env)->GetArrayLength(env, access_fields) / ACCESS_FIELDS;
  Program *program = zeroed(1, sizeof *program);
  program->blocks = zeroed(block_count, sizeof *program->blocks);
  program->accesses = zeroed(access_count, sizeof *program->accesses);
  for (jint i = 0; i < access_count; i++) {
    jlong fields[ACCESS_FIELDS];
    (*env)->GetLongArrayRegion(env, access_fields, i * ACCESS_FIELDS, ACCESS_FIELDS, fields);
    program->accesses[i] = access_from(fields);
  }
  const Access *next = program->accesses;
  for (jint i = 0; i < block_count; i++) {
    jint fields[BLOCK_FIELDS];
    (*env)->GetIntArrayRegion(env, block_fields, i * BLOCK_FIELDS, BLOCK_FIELDS, fields);
    Block *block = &program->blocks[i];
    *block = (Block){.first = next,
                     .end = next + fields[ACCESSES],
                     .accesses = fields[ACCESSES],
                     .bases = fields[BASES],
                     .exit = fields[EXIT],
                     .instructions = fields[INSTRUCTIONS],
                     .last_instruction = fields[LAST_INSTRUCTION]};
    for (; next != block->end; next++) block->unchecked += !is_data(next->bits);
  }
  return (intptr_t)program;
}

NATIVE(void, NativeBlocks, destroy)(UNUSED JNIEnv *env, UNUSED jclass class, jlong handle) {
  Program *program = (Program *)(intptr_t)handle;
  free(program->blocks);
  free(program->accesses);
  free(program);
}

// A copy costs less than pinning the arrays at every step, and never holds up Java's collector.
void chunk_load(Chunk *chunk, JNIEnv *env, jintArray ids, jint id_count, jlongArray bases,
                jint base_count) {
  if (id_count >= chunk->id_room) {
    chunk->id_room = id_count + 1;
    chunk->ids = resized(chunk->ids, chunk->id_room, sizeof *chunk->ids);
  }
  // A constant address reads one base past the last.
  if (base_count >= chunk->base_room) {
    chunk->base_room = base_count + 1;
    chunk->bases = resized(chunk->bases, chunk->base_room, sizeof *chunk->bases);
  }
  (*env)->GetIntArrayRegion(env, ids, 0, id_count, chunk->ids);
  (*env)->GetLongArrayRegion(env, bases, 0, base_count, (jlong *)chunk->bases);
  chunk->bases[base_count] = 0;
}

void chunk_free(Chunk *chunk) {
  free(chunk->ids);
  free(chunk->bases);
}
