// SPDX-License-Identifier: Apache-2.0
#include "stack.h"

#include <string.h>

enum { FIRST_ROOM = 16 };

void stack_create(Stack *stack, jmethodID enter) {
  stack->enter = enter;
  stack->room = FIRST_ROOM;
  stack->frames = zeroed(stack->room, sizeof *stack->frames);
  memset(stack->recent, 0xff, sizeof stack->recent);
}

void stack_grow(Stack *stack) {
  stack->room *= 2;
  stack->frames = resized(stack->frames, stack->room, sizeof *stack->frames);
}

static uint32_t enter(Stack *stack, uint32_t outer, uint32_t call) {
  Pair *recent = &stack->recent[(outer * 31 + call) & (RECENT_CALLS - 1)];
  uint64_t site = (uint64_t)outer << 32 | call;
  JNIEnv *env = stack->env;
  // An exception stays pending until the native method returns.
  if (recent->key != site && !(*env)->ExceptionCheck(env)) {
    *recent = (Pair){site, (*env)->CallIntMethod(env, stack->numberer, stack->enter, outer, call)};
  }
  return recent->value;
}

void stack_number(Stack *stack) {
  for (; stack->numbered < stack->depth; stack->numbered++) {
    Frame *outer = &stack->frames[stack->numbered];
    outer[1].stack = enter(stack, outer->stack, outer[1].call);
  }
}
