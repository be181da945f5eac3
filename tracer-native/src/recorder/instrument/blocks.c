// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/blocks.h"

#include "hooks/hooks.h"
#include "hooks/modules.h"
#include "instrument/addresses.h"
#include "instrument/ir.h"
#include "ring/ring.h"
#include "schedule/meeting_places.h"
#include "schedule/turns.h"
#include "window/window.h"

enum { MAX_BLOCK_INSTRUCTIONS = 128, UNSHARED_ROOT = ~0U };

static ULong next_id;

static IRSB *out;
static UInt superblock_words;
static InstructionRecord latest;

static BlockHeader header;  // of the open block; it has no instructions when none is open
static InstructionRecord instructions[MAX_BLOCK_INSTRUCTIONS];
static AccessRecord accesses[MAX_BLOCK_ACCESSES];
static AddressForm bases[MAX_BLOCK_ACCESSES];
static IRExpr *cursor;  // loaded when first needed

static struct {
  IRExpr *condition;  // NULL when the open block has none
  UInt access;
  AccessFlags flags;
} twin;

void blocks_begin(IRSB *superblock) {
  out = superblock;
  superblock_words = 0;
}

void blocks_after_fork(void) { next_id = 0; }

void instruction_describe(InstructionRecord *record, Addr pc, UInt length) {
  *record = (InstructionRecord){
      .pc = pc, .file = module_file_of(pc), .length = MIN(length, sizeof record->code)};
  VG_(memcpy)(record->code, (const void *)pc, record->length);
}

void block_add_instruction(Addr pc, UInt length) {
  if (header.instructions == MAX_BLOCK_INSTRUCTIONS) block_end(EXIT_JUMP);
  instruction_describe(&latest, pc, length);
  instructions[header.instructions++] = latest;
  header.counted++;
}

static IRExpr *slot(UInt index) {
  if (!cursor) cursor = ir_load(out, &ring_cursor);
  return index ? ir_binary(out, Iop_Add64, cursor, ir_word(index * sizeof(ULong))) : cursor;
}

// A base is the address of its first access, so that only a masked access has base 0.
static void locate(AccessRecord *access, IRExpr *address, IRExpr *guard) {
  AddressForm form = address_form(address);
  if (guard) {
    form = (AddressForm){UNSHARED_ROOT, 0};
    address = ir_assign(out, IRExpr_ITE(guard, address, ir_word(0)));
  } else if (form.root == CONSTANT_ROOT) {
    access->base = CONSTANT_BASE;
    access->offset = form.offset;
    return;
  }
  UInt base = guard ? header.bases : 0;
  while (base < header.bases && bases[base].root != form.root) base++;
  if (base == header.bases) {
    bases[header.bases++] = form;
    ir_store(out, slot(1 + base), address);
  }
  access->base = base;
  access->offset = form.offset - bases[base].offset;
}

void block_add_access(IRExpr *address, UInt size, AccessFlags flags, IRExpr *guard) {
  if (header.accesses + 2 > MAX_BLOCK_ACCESSES) block_end(EXIT_JUMP);
  if (header.instructions == 0) instructions[header.instructions++] = latest;
  if (guard && guard->tag == Iex_Const) {
    if (!guard->Iex.Const.con->Ico.U1) return;
    guard = NULL;
  }
  AccessRecord access = {
      .size = size, .position = header.instructions - 1, .locked = (flags & ACCESS_LOCKED) != 0};
  if (flags & ACCESS_READ) {
    locate(&access, address, guard);
    accesses[header.accesses++] = access;
  }
  if (flags & ACCESS_WRITE) {
    locate(&access, address, guard);
    access.write = True;
    accesses[header.accesses++] = access;
  }
}

// Returns the word that begins an execution.
static ULong send_definition(void) {
  SizeT instruction_bytes = header.instructions * sizeof *instructions;
  SizeT access_bytes = header.accesses * sizeof *accesses;
  UChar *record = (UChar *)ring_record(
      RECORD_DEFINITION, (sizeof header + instruction_bytes + access_bytes) / sizeof(ULong));
  VG_(memcpy)(record, &header, sizeof header);
  VG_(memcpy)(record + sizeof header, instructions, instruction_bytes);
  VG_(memcpy)(record + sizeof header + instruction_bytes, accesses, access_bytes);
  if (turns_enabled()) meeting_places_define_block(next_id, &header, instructions, accesses);
  return next_id++ << BASE_COUNT_BITS | header.bases;
}

void block_make_room_for_twin(void) {
  if (twin.condition) block_end(EXIT_JUMP);
}

void block_add_twin(IRExpr *condition, UInt back, AccessFlags flags) {
  twin.condition = condition;
  twin.access = header.accesses - 1 - back;
  twin.flags = flags;
}

static IRExpr *send_definitions(void) {
  IRExpr *head = ir_word(send_definition()), *condition = twin.condition;
  if (!condition) return head;
  twin.condition = NULL;
  accesses[twin.access].write = (twin.flags & ACCESS_WRITE) != 0;
  accesses[twin.access].locked = (twin.flags & ACCESS_LOCKED) != 0;
  return ir_assign(out, IRExpr_ITE(condition, ir_word(send_definition()), head));
}

ULong block_define_marker(Addr pc, UInt length, BlockExit exit) {
  Bool nests = exit != EXIT_JUMP;
  header = (BlockHeader){.instructions = 1, .accesses = nests, .bases = nests, .exit = exit};
  instruction_describe(instructions, pc, length);
  accesses[0] = (AccessRecord){.size = sizeof(Addr), .write = exit == EXIT_CALL};
  ULong head = send_definition();
  header = (BlockHeader){0};
  return head;
}

static void add_instructions_to(ULong *clock) {
  IRExpr *sum = ir_binary(out, Iop_Add64, ir_load(out, clock), ir_word(header.counted));
  ir_store(out, ir_word((Addr)clock), sum);
}

// The cursor moves last, so a block that faults halfway leaves nothing in the ring.
void block_end(BlockExit exit) {
  if (header.instructions == 0) return;
  header.exit = exit;
  IRExpr *head = send_definitions();
  ir_store(out, slot(0), head);
  ir_store(out, ir_word((Addr)&ring_cursor), slot(1 + header.bases));
  if (turns_enabled()) add_instructions_to(&turn_count);
  if (window_counts() || hooks_limit_interest()) add_instructions_to(&window_clock);
  superblock_words += 1 + header.bases;
  tl_assert(superblock_words <= MAX_SUPERBLOCK_WORDS);
  header = (BlockHeader){0};
  cursor = NULL;
}
