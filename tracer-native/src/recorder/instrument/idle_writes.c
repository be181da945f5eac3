// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/idle_writes.h"

#include "hooks/modules.h"
#include "instrument/addresses.h"
#include "instrument/blocks.h"
#include "instrument/ir.h"

enum { MAX_OBJECT_BYTES = 1 << 24 };

// A pointer to a virtual table points at its first function, by the Itanium C++ ABI.
typedef struct {
  Long offset_to_top;
  Addr type_info;
  Addr first_function;
} VirtualTable;

// VEX makes a swap of every locked instruction. Only these can fail in the program's eyes.
static Bool is_compare_exchange(const UChar *code) {
  while ((*code & 0xf0) == 0x40 || (*code & 0xfc) == 0x64 || (*code & 0xfc) == 0xf0) code++;
  return code[0] == 0x0f && (code[1] == 0xb0 || code[1] == 0xb1 || code[1] == 0xc7);
}

static const NSegment *file_at(Addr address) {
  const NSegment *segment = VG_(am_find_nsegment)(address);
  return segment && segment->kind == SkFileC && segment->hasR ? segment : NULL;
}

static Bool is_virtual_table(Addr pointer, Addr pc) {
  const VirtualTable *table = (const void *)(pointer - offsetof(VirtualTable, first_function));
  const NSegment *home = pointer && pointer % sizeof(Addr) == 0 ? file_at(pointer) : NULL;
  if (!home || !is_readable((Addr)table, sizeof *table)) return False;
  if (table->offset_to_top > 0 || table->offset_to_top < -MAX_OBJECT_BYTES) return False;
  const NSegment *code = file_at(table->first_function);
  if (!code || !code->hasX) return False;
  // Without type information it looks like any table of functions in C.
  if (!table->type_info) return module_has_cxx(pc);
  const NSegment *type = file_at(table->type_info);
  return type && !type->hasX;
}

Bool write_may_be_idle(const IRSB *in, const IRStmt *statement, Addr pc) {
  if (statement->tag == Ist_CAS) return is_compare_exchange((const UChar *)pc);
  return statement->tag == Ist_Store &&
         typeOfIRExpr(in->tyenv, statement->Ist.Store.data) == Ity_I64 &&
         is_virtual_table(address_foreseen(statement->Ist.Store.data), pc);
}

static IRExpr *differs(IRSB *out, IRTemp found, IRExpr *expected) {
  IRType type = typeOfIRTemp(out->tyenv, found);
  IROp comparison = type == Ity_I8    ? Iop_CmpNE8
                    : type == Ity_I16 ? Iop_CmpNE16
                    : type == Ity_I32 ? Iop_CmpNE32
                                      : Iop_CmpNE64;
  return ir_binary(out, comparison, IRExpr_RdTmp(found), expected);
}

void idle_write_append(IRSB *out, IRStmt *statement) {
  if (statement->tag == Ist_Store) {
    IRExpr *old = ir_assign(out, IRExpr_Load(Iend_LE, Ity_I64, statement->Ist.Store.addr));
    block_add_twin(ir_binary(out, Iop_CmpEQ64, old, statement->Ist.Store.data), 0, ACCESS_READ);
    addStmtToIRSB(out, statement);
    return;
  }
  const IRCAS *swap = statement->Ist.CAS.details;
  addStmtToIRSB(out, statement);
  IRExpr *failed = differs(out, swap->oldLo, swap->expdLo);
  if (swap->expdHi) {
    failed = ir_binary(out, Iop_Or1, failed, differs(out, swap->oldHi, swap->expdHi));
  }
  block_add_twin(failed, 1, ACCESS_READ);
}
