// SPDX-License-Identifier: GPL-2.0-or-later
// Shorthands for appending flat VEX IR to a superblock.
#pragma once

#include "core.h"

static inline IRExpr *ir_word(ULong value) { return IRExpr_Const(IRConst_U64(value)); }

static inline IRExpr *ir_assign(IRSB *out, IRExpr *value) {
  IRTemp temporary = newIRTemp(out->tyenv, typeOfIRExpr(out->tyenv, value));
  addStmtToIRSB(out, IRStmt_WrTmp(temporary, value));
  return IRExpr_RdTmp(temporary);
}

static inline IRExpr *ir_binary(IRSB *out, IROp operation, IRExpr *left, IRExpr *right) {
  return ir_assign(out, IRExpr_Binop(operation, left, right));
}

static inline IRExpr *ir_load(IRSB *out, const void *variable) {
  return ir_assign(out, IRExpr_Load(Iend_LE, Ity_I64, ir_word((Addr)variable)));
}

static inline void ir_store(IRSB *out, IRExpr *address, IRExpr *value) {
  addStmtToIRSB(out, IRStmt_Store(Iend_LE, address, value));
}

static inline IRExpr *ir_register(IRSB *out, Int offset) {
  return ir_assign(out, IRExpr_Get(offset, Ity_I64));
}

// Calls a helper if the guard, which may be NULL, holds.
static inline IRDirty *ir_call(IRSB *out, IRExpr *guard, void *helper, IRExpr **arguments) {
  IRDirty *call = unsafeIRDirty_0_N(0, "faultline", helper, arguments);
  if (guard) call->guard = guard;
  addStmtToIRSB(out, IRStmt_Dirty(call));
  return call;
}

// The same, and leaves the superblock if the helper's result is 1.
static inline IRDirty *ir_yield_on_request(IRSB *out, IRExpr *guard, void *helper,
                                           IRExpr **arguments, Addr resume_at) {
  IRDirty *call = ir_call(out, guard, helper, arguments);
  call->tmp = newIRTemp(out->tyenv, Ity_I64);
  // A call that is not made gives 0x5555555555555555.
  IRExpr *asked = ir_binary(out, Iop_CmpEQ64, IRExpr_RdTmp(call->tmp), ir_word(1));
  addStmtToIRSB(out, IRStmt_Exit(asked, Ijk_Yield, IRConst_U64(resume_at), GUEST(guest_RIP)));
  return call;
}

// NULL for a statement that is no plain load or store, and no swap.
static inline IRExpr *ir_accessed_address(const IRStmt *statement) {
  if (statement->tag == Ist_CAS) return statement->Ist.CAS.details->addr;
  if (statement->tag == Ist_Store) return statement->Ist.Store.addr;
  Bool loads = statement->tag == Ist_WrTmp && statement->Ist.WrTmp.data->tag == Iex_Load;
  return loads ? statement->Ist.WrTmp.data->Iex.Load.addr : NULL;
}

// After a return or an indirect jump, calls a helper with sp, the target and the result register.
static inline void ir_call_above_watched_sp(IRSB *out, const Addr *watched, void *helper) {
  IRExpr *sp = ir_register(out, GUEST(guest_RSP));
  IRExpr *above = ir_binary(out, Iop_CmpLT64U, ir_load(out, watched), sp);
  ir_call(out, above, helper, mkIRExprVec_3(sp, out->next, ir_register(out, GUEST(guest_RAX))));
}

// Declares that a helper uses the general registers of the guest state that it is passed.
static inline void ir_uses_registers(IRDirty *call, IREffect effect) {
  call->nFxState = 1;
  VG_(memset)(&call->fxState, 0, sizeof call->fxState);
  call->fxState[0].fx = effect;
  call->fxState[0].offset = GUEST(guest_RAX);
  call->fxState[0].size = GUEST(guest_R15) + sizeof(ULong) - GUEST(guest_RAX);
}
