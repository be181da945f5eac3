// SPDX-License-Identifier: Apache-2.0
// One thread's call stack, kept as Java's ShadowStack keeps it. Java gives a stack its number, and
// only when a site in it is asked for.
#ifndef FAULTLINE_FILTER_STACK_H
#define FAULTLINE_FILTER_STACK_H

#include "blocks.h"

enum { RECENT_CALLS = 1 << 10 };

typedef struct {
  uint64_t pointer;
  uint32_t call, stack;
} Frame;

typedef struct {
  // The object with the method `int enter(int stack, int call)`, during one native call.
  JNIEnv *env;
  jobject numberer;
  jmethodID enter;

  Frame *frames;  // the first stands for the empty stack
  uint32_t depth, numbered, room;
  Pair recent[RECENT_CALLS];
} Stack;

void stack_create(Stack *stack, jmethodID enter);
void stack_grow(Stack *stack);
void stack_number(Stack *stack);

static inline void stack_tail_call(Stack *stack, uint32_t instruction) {
  uint32_t depth = stack->depth;
  if (depth == 0) return;
  if (depth > 1 && stack->frames[depth].pointer == stack->frames[depth - 1].pointer) depth--;
  if (stack->numbered > depth) stack->numbered = depth;
  if (++depth == stack->room) stack_grow(stack);
  stack->frames[depth].pointer = stack->frames[depth - 1].pointer;
  stack->frames[depth].call = instruction;
  stack->depth = depth;
}

// Follows a block that ends in a call or a return.
static inline void stack_move(Stack *stack, const Block *block, const uint64_t *bases) {
  if (RARELY(block->exit == TAIL_CALL)) {
    stack_tail_call(stack, block->last_instruction);
    return;
  }
  const Access *last = block->end - 1;
  uint64_t pointer = address_of(last, bases);
  uint32_t depth = stack->depth;
  while (depth && (int64_t)stack->frames[depth].pointer <= (int64_t)pointer) depth--;
  if (stack->numbered > depth) stack->numbered = depth;
  if (block->exit == CALL) {
    if (RARELY(++depth == stack->room)) stack_grow(stack);
    stack->frames[depth].pointer = pointer;
    stack->frames[depth].call = block->last_instruction;
  }
  stack->depth = depth;
}

static inline uint64_t stack_site(Stack *stack, uint32_t instruction) {
  if (stack->numbered != stack->depth) stack_number(stack);
  return (uint64_t)stack->frames[stack->depth].stack << 32 | instruction;
}

#endif
