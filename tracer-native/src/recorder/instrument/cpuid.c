// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/cpuid.h"

#include "instrument/ir.h"

enum { EXTENDED_FEATURES_LEAF = 7, FAST_STRINGS_IN_EBX = 1 << 9 };

static Bool is_cpuid(const IRStmt *statement) {
  return statement->tag == Ist_Dirty &&
         VG_(strstr)(statement->Ist.Dirty.details->cee->name, "dirtyhelper_CPUID");
}

static void add_cpuid(IRSB *out, IRStmt *cpuid) {
  IRExpr *leaf = ir_binary(out, Iop_And64, ir_register(out, GUEST(guest_RAX)), ir_word(0xffffffff));
  addStmtToIRSB(out, cpuid);
  IRExpr *offered = ir_register(out, GUEST(guest_RBX));
  IRExpr *fewer = ir_binary(out, Iop_And64, offered, ir_word(~(ULong)FAST_STRINGS_IN_EBX));
  IRExpr *has_bit = ir_binary(out, Iop_CmpEQ64, leaf, ir_word(EXTENDED_FEATURES_LEAF));
  IRExpr *shown = ir_assign(out, IRExpr_ITE(has_bit, fewer, offered));
  addStmtToIRSB(out, IRStmt_Put(GUEST(guest_RBX), shown));
}

IRSB *cpuid_hide_fast_strings(IRSB *in) {
  Bool asks = False;
  for (Int i = 0; i < in->stmts_used; i++) asks |= is_cpuid(in->stmts[i]);
  if (!asks) return in;

  IRSB *out = deepCopyIRSBExceptStmts(in);
  for (Int i = 0; i < in->stmts_used; i++) {
    if (is_cpuid(in->stmts[i])) {
      add_cpuid(out, in->stmts[i]);
    } else {
      addStmtToIRSB(out, in->stmts[i]);
    }
  }
  return out;
}
