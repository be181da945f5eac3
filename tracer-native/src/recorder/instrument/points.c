// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/points.h"

#include "explore/choices.h"
#include "explore/control.h"
#include "explore/server.h"
#include "hooks/modules.h"
#include "instrument/blocks.h"
#include "instrument/ir.h"

// The point of the instruction that is being copied, if it waits for its first access.
static struct {
  Int index;
  Addr pc;
  Bool locked;
  UInt split_size;
} pending;

void points_begin_superblock(IRSB *out, Addr pc) {
  if (!control_traces()) control_note_code(module_site_of(pc));
  if (pc == modules_program_entry())
    ir_yield_on_request(out, NULL, server_call, mkIRExprVec_0(), pc);
  if (module_is_runtime(pc)) return;
  IRExpr *left = ir_binary(out, Iop_Sub64, ir_load(out, &choices_budget), ir_word(1));
  ir_store(out, ir_word((Addr)&choices_budget), left);
  IRExpr *is_over = ir_binary(out, Iop_CmpLE64S, left, ir_word(0));
  ir_uses_registers(ir_yield_on_request(out, is_over, choices_slice_ends, mkIRExprVec_0(), pc),
                    Ifx_Read);
}

// An instruction that yields is started again, so it must have had no effect yet. Gives -1 if it
// has.
static Int first_access(const IRSB *in, Int mark, Bool locked) {
  for (Int i = mark + 1; i < in->stmts_used && in->stmts[i]->tag != Ist_IMark; i++) {
    if (ir_accessed_address(in->stmts[i])) return i;
    if (!locked && in->stmts[i]->tag != Ist_WrTmp && in->stmts[i]->tag != Ist_NoOp) break;
  }
  return -1;
}

// Another core may write between the load and the store of an instruction such as `add [x], 1`.
static UInt split_size(const IRSB *in, Int access) {
  const IRStmt *load = in->stmts[access];
  IRType type = load->tag == Ist_WrTmp ? load->Ist.WrTmp.data->Iex.Load.ty : Ity_INVALID;
  if (type < Ity_I8 || type > Ity_I64) return 0;
  for (Int i = access + 1; i < in->stmts_used && in->stmts[i]->tag != Ist_IMark; i++) {
    if (in->stmts[i]->tag == Ist_Store &&
        eqIRAtom(in->stmts[i]->Ist.Store.addr, ir_accessed_address(load)))
      return sizeofIRType(type);
  }
  return 0;
}

static void add_point(IRSB *out, IRExpr *object) {
  IRExpr *site = ir_word(module_site_of(pending.pc));
  if (pending.locked) {
    ir_yield_on_request(out, NULL, choices_at_locked, mkIRExprVec_2(site, object), pending.pc);
  } else {
    ir_yield_on_request(out, NULL, choices_at_listed,
                        mkIRExprVec_3(site, object, ir_word(pending.split_size)), pending.pc);
  }
}

static void add_call_point(IRSB *out, Addr pc, const HookedEntry *entry) {
  IRExpr *returns_to =
      ir_assign(out, IRExpr_Load(Iend_LE, Ity_I64, ir_register(out, GUEST(guest_RSP))));
  IRExpr **arguments = mkIRExprVec_3(returns_to, ir_register(out, GUEST(guest_RDI)),
                                     ir_word(entry->is_switch_point));
  ir_yield_on_request(out, NULL, choices_at_call, arguments, pc);
}

// What a call reads is only its target.
static Bool is_call(const IRSB *in, Int mark) {
  for (Int i = mark + 1; i < in->stmts_used; i++) {
    if (in->stmts[i]->tag == Ist_IMark) return False;
  }
  return in->jumpkind != Ijk_Boring || in->next->tag != Iex_Const;
}

void points_begin_instruction(const IRSB *in, Int mark, IRSB *out, Bool locked) {
  Addr pc = in->stmts[mark]->Ist.IMark.addr;
  const HookedEntry *entry = module_entry_at(pc);
  pending.index = -1;
  pending.locked = locked && !module_is_runtime(pc);
  if (entry && (entry->is_switch_point || entry->is_programs_switch_point)) {
    block_end(EXIT_JUMP);
    add_call_point(out, pc, entry);
  } else if (pending.locked || control_lists(module_site_of(pc))) {
    block_end(EXIT_JUMP);
    pending.pc = pc;
    pending.index = is_call(in, mark) ? -1 : first_access(in, mark, locked);
    pending.split_size = pending.index < 0 || locked ? 0 : split_size(in, pending.index);
    if (pending.index < 0) add_point(out, ir_word(0));
  }
}

IRStmt *points_take_statement(const IRSB *in, Int index, IRSB *out) {
  static const IROp narrowings[] = {[1] = Iop_64to8, [2] = Iop_64to16, [4] = Iop_64to32};
  IRStmt *statement = in->stmts[index];
  if (index != pending.index) return statement;
  add_point(out, ir_accessed_address(statement));
  if (!pending.split_size) return statement;
  IRExpr *earlier = ir_load(out, &choices_loaded);
  if (pending.split_size < sizeof(ULong))
    earlier = ir_assign(out, IRExpr_Unop(narrowings[pending.split_size], earlier));
  IRExpr *was_split = ir_binary(out, Iop_CmpNE64, ir_load(out, &choices_has_loaded), ir_word(0));
  return IRStmt_WrTmp(statement->Ist.WrTmp.tmp,
                      IRExpr_ITE(was_split, earlier, ir_assign(out, statement->Ist.WrTmp.data)));
}
