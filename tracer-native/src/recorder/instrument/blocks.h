// SPDX-License-Identifier: GPL-2.0-or-later
// Builds blocks: sends each one's definition, and appends the IR that records an execution.
#pragma once

#include "ring/protocol.h"

typedef enum { ACCESS_READ = 1, ACCESS_WRITE = 2, ACCESS_LOCKED = 4 } AccessFlags;

void blocks_begin(IRSB *out);
void block_add_instruction(Addr pc, UInt length);

// The guard is NULL for an access that always happens.
void block_add_access(IRExpr *address, UInt size, AccessFlags flags, IRExpr *guard);

// A block may have a twin, which differs in the flags of one access and is recorded in its place
// when a condition holds. The first call comes before the instruction's accesses are added. The
// second gives the twin's flags for the access that lies `back` places before the latest.
void block_make_room_for_twin(void);
void block_add_twin(IRExpr *condition, UInt back, AccessFlags flags);

// Ends the open block, if any. The ring's cursor is then up to date, and helpers may move it.
void block_end(BlockExit exit);

// Defines a block that stands for the last instruction of code that records nothing, and returns
// the word that begins an execution. It counts no instruction. A call or a return has one base.
ULong block_define_marker(Addr pc, UInt length, BlockExit exit);

void instruction_describe(InstructionRecord *record, Addr pc, UInt length);

// Numbers blocks from 0 again, for a new ring.
void blocks_after_fork(void);
