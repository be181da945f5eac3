// SPDX-License-Identifier: GPL-2.0-or-later
// Instruments a superblock before VEX optimises it. Afterwards would be too late: the optimiser
// drops loads whose values go unused, and a race detector must see those too.
#include "hooks/calls.h"
#include "instrument/addresses.h"
#include "instrument/blocks.h"
#include "instrument/cpuid.h"
#include "instrument/idle_writes.h"
#include "instrument/ir.h"
#include "instrument/sparse.h"
#include "ring/ring.h"
#include "ring/threads.h"
#include "schedule/futexes.h"
#include "schedule/meeting_places.h"
#include "schedule/pacing.h"
#include "schedule/turns.h"
#include "window/left_out.h"
#include "window/window.h"
#include "explore/control.h"
#include "instrument/points.h"

// What is known of the instruction whose statements are being copied.
typedef struct {
  Addr pc;
  Bool awaits_turn;
  Bool locked;        // its compare-and-swap stands for its load too
  Bool in_registers;  // VEX gives it scratch memory that the processor does not use
} Context;

static Bool is_prefix(UChar byte) { return (byte & 0xf0) == 0x40 || byte == 0x66; }

// bt, bts, btr or btc on two registers.
static Bool is_register_bit_test(const UChar *code, UInt length) {
  const UChar *end = code + length;
  while (code < end && is_prefix(*code)) code++;
  return end - code == 3 && code[0] == 0x0f && (code[1] & 0xe7) == 0xa3 && code[2] >= 0xc0;
}

static Bool has_compare_and_swap(const IRSB *in, Int mark) {
  for (Int i = mark + 1; i < in->stmts_used && in->stmts[i]->tag != Ist_IMark; i++) {
    if (in->stmts[i]->tag == Ist_CAS) return True;
  }
  return False;
}

static Bool is_fault(IRJumpKind kind) {
  return kind == Ijk_SigSEGV || kind == Ijk_SigBUS || kind == Ijk_SigILL;
}

static UInt size_of(const IRSB *in, const IRExpr *value) {
  return sizeofIRType(typeOfIRExpr(in->tyenv, value));
}

static void record_helper_access(const IRDirty *call) {
  if (call->mFx == Ifx_None) return;
  AccessFlags flags =
      (call->mFx != Ifx_Write ? ACCESS_READ : 0) | (call->mFx != Ifx_Read ? ACCESS_WRITE : 0);
  block_add_access(call->mAddr, call->mSize, flags, call->guard);
}

static void record_accesses(const IRSB *in, const IRStmt *statement, Context context) {
  switch (statement->tag) {
    case Ist_WrTmp: {
      const IRExpr *value = statement->Ist.WrTmp.data;
      if (value->tag == Iex_Load && !context.locked) {
        block_add_access(value->Iex.Load.addr, size_of(in, value), ACCESS_READ, NULL);
      }
      break;
    }
    case Ist_Store:
      block_add_access(statement->Ist.Store.addr, size_of(in, statement->Ist.Store.data),
                       ACCESS_WRITE, NULL);
      break;
    case Ist_LoadG: {
      const IRLoadG *load = statement->Ist.LoadG.details;
      IRType widened, loaded;
      typeOfIRLoadGOp(load->cvt, &widened, &loaded);
      block_add_access(load->addr, sizeofIRType(loaded), ACCESS_READ, load->guard);
      break;
    }
    case Ist_StoreG: {
      const IRStoreG *store = statement->Ist.StoreG.details;
      block_add_access(store->addr, size_of(in, store->data), ACCESS_WRITE, store->guard);
      break;
    }
    case Ist_CAS: {
      const IRCAS *swap = statement->Ist.CAS.details;
      block_add_access(swap->addr, size_of(in, swap->dataLo) * (swap->dataHi ? 2 : 1),
                       ACCESS_READ | ACCESS_WRITE | ACCESS_LOCKED, NULL);
      break;
    }
    case Ist_Dirty:
      record_helper_access(statement->Ist.Dirty.details);
      break;
    default:
      break;
  }
}

static void check_ring(IRSB *out) {
  IRExpr *full =
      ir_binary(out, Iop_CmpLT64U, ir_load(out, &ring_limit), ir_load(out, &ring_cursor));
  ir_call(out, full, sparse_ring_step, mkIRExprVec_0());
}

// An instruction that yields is started again, so it must have had no effect yet. A locked one has
// had none, since VEX itself restarts it when its swap fails.
static void pace_first_access(IRSB *out, const IRStmt *statement, Context *context) {
  if (!context->awaits_turn) return;
  IRExpr *address = ir_accessed_address(statement);
  if (address && context->locked) {
    ir_yield_on_request(out, NULL, pace_atomic, mkIRExprVec_1(address), context->pc);
  } else if (address && !context->in_registers) {
    ir_yield_on_request(out, NULL, pace_plain, mkIRExprVec_1(address), context->pc);
  }
  Bool has_effect = statement->tag != Ist_WrTmp && statement->tag != Ist_NoOp;
  if (address || (has_effect && !context->locked)) context->awaits_turn = False;
}

static void intercept_futex(IRSB *out) {
  Addr next = out->next->Iex.Const.con->Ico.U64;
  ir_uses_registers(
      ir_yield_on_request(out, NULL, futex_intercept, mkIRExprVec_1(IRExpr_GSPTR()), next),
      Ifx_Modify);
}

static void enter_hook(IRSB *out, Addr pc) {
  const HookedEntry *entry = module_entry_at(pc);
  // A try needs only the calls in which threads wait.
  if (!entry ||
      !(control_traces() || (entry->call && entry->call->role == ROLE_SYNCHRONISING_CALL)))
    return;
  block_end(EXIT_JUMP);
  if (turns_order == ORDER_DETERMINISTIC && entry->call &&
      entry->call->role == ROLE_SYNCHRONISING_CALL) {
    ir_yield_on_request(out, NULL, pace_call, mkIRExprVec_0(), pc);
  }
  if (window_detail != DETAIL_FULL && entry->interest &&
      entry->interest->role != ROLE_INTEREST_END) {
    ir_yield_on_request(out, NULL, window_prepare_region, mkIRExprVec_0(), pc);
    // The budget was granted when no instruction counted towards the skip.
    ir_call(out, NULL, left_out_grant, mkIRExprVec_1(ir_word(0)));
  }
  IRExpr **arguments = mkIRExprVec_2(ir_word((Addr)entry), IRExpr_GSPTR());
  ir_uses_registers(ir_call(out, NULL, calls_enter, arguments), Ifx_Read);
}

// longjmp and the exception unwinder end in an indirect jump.
static void leave_hooks(IRSB *out) {
  ir_call_above_watched_sp(out, &current_watched_sp, calls_leave);
}

static void watch_call_back(IRSB *out) {
  IRExpr **arguments = mkIRExprVec_2(out->next, IRExpr_GSPTR());
  ir_uses_registers(ir_call(out, NULL, calls_call_back, arguments), Ifx_Read);
}

static void report_unsupported(Addr pc) {
  InstructionRecord instruction;
  UInt length = 15;
  while (length > 0 && !is_readable(pc, length)) length--;
  instruction_describe(&instruction, pc, length);
  *(InstructionRecord *)ring_record(RECORD_UNSUPPORTED, sizeof instruction / sizeof(ULong)) =
      instruction;
  ring_publish();
}

static void run_rdtscp(VexGuestAMD64State *guest) {
  ULong time = __builtin_ia32_rdtsc();
  guest->guest_RAX = (UInt)time;
  guest->guest_RDX = time >> 32;
  guest->guest_RCX = 0;
}

// VEX rejects rdtscp on some processors whose CPUID, as it presents it, offers the instruction.
static void handle_undecoded(IRSB *out, Addr pc) {
  static const UChar rdtscp[] = {0x0f, 0x01, 0xf9};
  if (is_readable(pc, sizeof rdtscp) && VG_(memcmp)((void *)pc, rdtscp, sizeof rdtscp) == 0) {
    if (control_traces()) block_add_instruction(pc, sizeof rdtscp);
    ir_uses_registers(ir_call(out, NULL, run_rdtscp, mkIRExprVec_1(IRExpr_GSPTR())), Ifx_Modify);
    out->next = ir_word(pc + sizeof rdtscp);
    out->jumpkind = Ijk_Boring;
  } else {
    block_end(EXIT_JUMP);
    ir_call(out, NULL, report_unsupported, mkIRExprVec_1(ir_word(pc)));
  }
}

static Context begin_instruction(const IRSB *in, Int mark, IRSB *out) {
  Addr pc = in->stmts[mark]->Ist.IMark.addr;
  UInt length = in->stmts[mark]->Ist.IMark.len;
  Bool locked = has_compare_and_swap(in, mark);
  if (control) points_begin_instruction(in, mark, out, locked);
  Bool awaits_turn =
      turns_enabled() && !control && (locked || instruction_visits_meeting_places(pc));
  if (awaits_turn) block_end(EXIT_JUMP);
  enter_hook(out, pc);
  if (length == 0) {
    handle_undecoded(out, pc);
  } else if (control_traces()) {
    block_add_instruction(pc, length);
  }
  return (Context){pc, awaits_turn, locked, is_register_bit_test((UChar *)pc, length)};
}

static IRSB *instrument(const IRSB *in) {
  IRSB *out = deepCopyIRSBExceptStmts(in);
  addresses_begin(in);
  blocks_begin(out);

  // What comes before the first instruction is Valgrind's check for modified code.
  Int first = 0;
  while (first < in->stmts_used && in->stmts[first]->tag != Ist_IMark) {
    addStmtToIRSB(out, in->stmts[first++]);
  }
  Context context = {0};
  for (Int i = first; i < in->stmts_used; i++) {
    IRStmt *statement = in->stmts[i];
    if (statement->tag == Ist_IMark) {
      addStmtToIRSB(out, statement);
      if (i == first) {
        sparse_begin_recorded(out, statement->Ist.IMark.addr);
        if (control_traces()) check_ring(out);
        if (control) points_begin_superblock(out, statement->Ist.IMark.addr);
      }
      context = begin_instruction(in, i, out);
      continue;
    }
    if (statement->tag == Ist_Exit && !is_fault(statement->Ist.Exit.jk)) block_end(EXIT_JUMP);
    if (statement->tag == Ist_WrTmp) {
      addresses_assign(statement->Ist.WrTmp.tmp, statement->Ist.WrTmp.data);
    }
    pace_first_access(out, statement, &context);
    IRStmt *appended = control ? points_take_statement(in, i, out) : statement;
    Bool is_recorded = !context.in_registers && control_traces();
    Bool may_be_idle = is_recorded && write_may_be_idle(in, statement, context.pc);
    if (may_be_idle) block_make_room_for_twin();
    if (is_recorded) record_accesses(in, statement, context);
    (may_be_idle ? idle_write_append : addStmtToIRSB)(out, appended);
  }

  IRJumpKind jump = out->jumpkind;
  block_end(jump == Ijk_Call ? EXIT_CALL : jump == Ijk_Ret ? EXIT_RETURN : EXIT_JUMP);
  if (jump == Ijk_Ret || (jump == Ijk_Boring && out->next->tag != Iex_Const)) leave_hooks(out);
  if ((jump == Ijk_Call || jump == Ijk_Boring) && out->next->tag != Iex_Const && control_traces() &&
      module_runs_tasks(in->stmts[first]->Ist.IMark.addr)) {
    watch_call_back(out);
  }
  if (jump == Ijk_Sys_syscall && turns_enabled() && out->next->tag == Iex_Const)
    intercept_futex(out);
  if (jump == Ijk_Yield && turns_enabled()) ir_call(out, NULL, pace_pause, mkIRExprVec_0());
  return out;
}

IRSB *__real_do_iropt_BB(IRSB *, void *, void *, VexRegisterUpdates, Addr, VexArch);

IRSB *__wrap_do_iropt_BB(IRSB *in, void *specialise, void *needs_precise_state,
                         VexRegisterUpdates updates, Addr pc, VexArch architecture) {
  in = cpuid_hide_fast_strings(in);
  IRSB *sparse = sparse_instrument(in);
  return __real_do_iropt_BB(sparse ? sparse : instrument(in), specialise, needs_precise_state,
                            updates, pc, architecture);
}
