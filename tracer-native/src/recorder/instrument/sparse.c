// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/sparse.h"

#include "hooks/calls.h"
#include "instrument/blocks.h"
#include "instrument/ir.h"
#include "instrument/string_call.h"
#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/meeting_places.h"
#include "schedule/bursts.h"
#include "schedule/turns.h"
#include "window/left_out.h"
#include "window/ordering_code.h"
#include "window/window.h"

// So that threads take turns about as often as they do when every block is recorded.
enum { INSTRUCTIONS_PER_RING_WORD = 8 };

typedef struct {
  Addr first, last;  // instructions
  UInt last_length, instructions;
  const HookedEntry *string_routine;
  Bool must_record;
  Bool may_loop;
  Bool may_reach_hook;
} Outline;

static Bool follows_calls(void) { return window_detail != DETAIL_NONE; }

static Bool is_indirect(const IRSB *in) { return in->next->tag != Iex_Const; }

static void outline_instruction(Outline *outline, Addr pc, UInt length) {
  if (!outline->instructions++) outline->first = pc;
  outline->last = pc;
  outline->last_length = length;
  const HookedEntry *entry = follows_calls() ? module_entry_at(pc) : NULL;
  if (entry && pc == outline->first && is_string_routine(entry)) {
    outline->string_routine = entry;
    entry = NULL;
  }
  outline->must_record |= entry || instruction_visits_meeting_places(pc) ||
                          (window_detail == DETAIL_GAP && instruction_may_order(pc));
}

static void outline_jump(Outline *outline, IRJumpKind kind, const IRConst *target) {
  outline->must_record |= kind == Ijk_Sys_syscall || kind == Ijk_Yield || kind == Ijk_NoDecode;
  if (kind == Ijk_Boring) {
    outline->may_loop |= !target || target->Ico.U64 <= outline->last;
    outline->may_reach_hook |= !target || module_entry_at(target->Ico.U64);
  }
}

static Outline outline_of(const IRSB *in) {
  Outline outline = {0};
  for (Int i = 0; i < in->stmts_used; i++) {
    const IRStmt *statement = in->stmts[i];
    if (statement->tag == Ist_IMark) {
      outline_instruction(&outline, statement->Ist.IMark.addr, statement->Ist.IMark.len);
    } else if (statement->tag == Ist_Exit) {
      outline_jump(&outline, statement->Ist.Exit.jk, statement->Ist.Exit.dst);
    }
    outline.must_record |= statement->tag == Ist_CAS;
  }
  outline_jump(&outline, in->jumpkind, is_indirect(in) ? NULL : in->next->Iex.Const.con);
  Bool through_pointer = is_indirect(in) && in->jumpkind != Ijk_Ret;
  outline.must_record |= follows_calls() && through_pointer && module_runs_tasks(outline.first);
  if (window_detail == DETAIL_GAP) {
    // The ring must show that a function such as pthread_once called the program back.
    Bool calls_back = in->jumpkind == Ijk_Call && is_indirect(in) && module_is_libc(outline.last);
    outline.must_record |= calls_back || !superblock_is_classified(outline.first);
  }
  return outline;
}

static void renew_budget(void) {
  if (left_out_is_deep()) left_out_catch_up();
  left_out_count();
  window_review();
  ULong step = ~0ULL;
  if (turns_enabled()) {
    burst_step();
    step = (ring_limit - ring_cursor) * INSTRUCTIONS_PER_RING_WORD;
  }
  left_out_grant(MIN(step, window_deadline - window_clock));
}

static void count_instructions(IRSB *out, UInt instructions, Bool check) {
  IRExpr *budget = ir_binary(out, Iop_Sub64, ir_load(out, &left_out_budget), ir_word(instructions));
  ir_store(out, ir_word((Addr)&left_out_budget), budget);
  if (check) {
    ir_call(out, ir_binary(out, Iop_CmpLT64S, budget, ir_word(0)), renew_budget, mkIRExprVec_0());
  }
}

static void store_marker(IRSB *out, IRExpr *marker, ULong head, IRExpr *slot) {
  ir_store(out, marker, ir_word(head));
  ir_store(out, ir_binary(out, Iop_Add64, marker, ir_word(offsetof(Marker, return_address_slot))),
           slot);
}

static void note_call(IRSB *out, ULong head) {
  IRExpr *top = ir_binary(out, Iop_Add64, ir_load(out, &left_out_top), ir_word(sizeof(Marker)));
  store_marker(out, top, head, ir_register(out, GUEST(guest_RSP)));
  ir_store(out, ir_word((Addr)&left_out_top), top);
  ir_store(out, ir_word((Addr)&left_out_jump), ir_word(0));
}

// It writes over the call that it ends or, if there is none, over the return before it.
static void note_return(IRSB *out, ULong head) {
  IRExpr *top = ir_load(out, &left_out_top);
  IRExpr *sp = ir_register(out, GUEST(guest_RSP));
  store_marker(out, top, head, ir_binary(out, Iop_Sub64, sp, ir_word(sizeof(Addr))));
  IRExpr *at_bottom = ir_binary(out, Iop_CmpEQ64, top, ir_word((Addr)left_out_frames));
  IRExpr *below = ir_binary(out, Iop_Sub64, top, ir_word(sizeof(Marker)));
  ir_store(out, ir_word((Addr)&left_out_top), ir_assign(out, IRExpr_ITE(at_bottom, top, below)));
}

static void leave_hooks(Addr sp, Addr target, ULong result) {
  left_out_catch_up();
  calls_leave(sp, target, result);
}

static void follow_exit(IRSB *out, const Outline *outline) {
  if (out->jumpkind == Ijk_Call) {
    note_call(out, block_define_marker(outline->last, outline->last_length, EXIT_CALL));
    return;
  }
  if (out->jumpkind == Ijk_Ret) {
    note_return(out, block_define_marker(outline->last, outline->last_length, EXIT_RETURN));
  }
  if (is_indirect(out)) ir_call_above_watched_sp(out, &current_watched_sp, leave_hooks);
}

IRSB *sparse_instrument(const IRSB *in) {
  if (window_detail == DETAIL_FULL) return NULL;
  Outline outline = outline_of(in);
  if (outline.must_record) return NULL;
  IRSB *out = deepCopyIRSBExceptStmts(in);
  for (Int i = 0; i < in->stmts_used; i++) {
    IRStmt *statement = in->stmts[i];
    addStmtToIRSB(out, statement);
    if (statement->tag != Ist_IMark || statement->Ist.IMark.addr != outline.first) continue;
    count_instructions(out, outline.instructions, outline.may_loop || in->jumpkind == Ijk_Call);
    if (outline.string_routine) string_call_note(out, outline.string_routine);
    if (follows_calls() && outline.may_reach_hook) {
      ULong head = block_define_marker(outline.last, outline.last_length, EXIT_JUMP);
      ir_store(out, ir_word((Addr)&left_out_jump), ir_word(head));
    }
  }
  if (follows_calls()) follow_exit(out, &outline);
  return out;
}

void sparse_begin_recorded(IRSB *out, Addr pc) {
  if (hooks_limit_interest() && window_detail != DETAIL_BEFORE) ordering_code_submit(pc);
  if (window_detail != DETAIL_FULL) ir_call(out, NULL, left_out_catch_up, mkIRExprVec_0());
  if (window_counts()) {
    IRExpr *due =
        ir_binary(out, Iop_CmpLE64U, ir_load(out, &window_deadline), ir_load(out, &window_clock));
    ir_call(out, due, window_review, mkIRExprVec_0());
  }
}

void sparse_ring_step(void) {
  window_step();
  burst_step();
}

static void on_stop(ThreadId tid, ULong blocks UNUSED) {
  if (window_detail != DETAIL_FULL) {
    left_out_catch_up();
    left_out_report();
    string_call_catch_up(tid);
  }
  window_burst_ended();
}

void sparse_init(void) {
  if (window_counts() || hooks_limit_interest()) VG_(track_stop_client_code)(on_stop);
}
