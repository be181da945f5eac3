// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/wake_op.h"

enum { SET, ADD, OR, AND_NOT, XOR };
enum { EQUAL, UNEQUAL, LESS, AT_MOST, GREATER, AT_LEAST };

typedef union {
  UInt packed;
  struct {
    Int comparand : 12, operand : 12;
    UInt test : 4, change : 3, operand_is_shift : 1;
  };
} WakeOp;

Bool wake_op_is_known(UInt packed) {
  WakeOp op = {packed};
  return op.change <= XOR && op.test <= AT_LEAST;
}

static Int change(WakeOp op, Int *word) {
  Int operand = op.operand_is_shift ? (Int)(1U << (op.operand & 31)) : op.operand;
  switch (op.change) {
    case SET:
      return __atomic_exchange_n(word, operand, __ATOMIC_SEQ_CST);
    case ADD:
      return __atomic_fetch_add(word, operand, __ATOMIC_SEQ_CST);
    case OR:
      return __atomic_fetch_or(word, operand, __ATOMIC_SEQ_CST);
    case AND_NOT:
      return __atomic_fetch_and(word, ~operand, __ATOMIC_SEQ_CST);
    default:
      return __atomic_fetch_xor(word, operand, __ATOMIC_SEQ_CST);
  }
}

Bool wake_op_apply(UInt packed, Int *word) {
  WakeOp op = {packed};
  Int old = change(op, word), other = op.comparand;
  const Bool passes[] = {
      [EQUAL] = old == other,   [UNEQUAL] = old != other,  [LESS] = (old < other),
      [AT_MOST] = old <= other, [GREATER] = (old > other), [AT_LEAST] = old >= other};
  return passes[op.test];
}
