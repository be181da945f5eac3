// SPDX-License-Identifier: GPL-2.0-or-later
#include "schedule/meeting_places.h"

#include "pub_tool_oset.h"
#include "ring/ring.h"
#include "ring/threads.h"

enum { PLACE_BITS = 12, LONGEST_STREAK = 1 << 20, MAX_FINDS = 16 };

typedef struct {
  Addr address;
  UInt thread, streak;
  Bool shared;
} Place;

typedef struct {
  Addr pc;
  Long offset;
  Char base;
} PlainAccess;

static Place places[1 << PLACE_BITS];
static XArray *plain_accesses;  // of all blocks
static XArray *block_ends;      // of Word: where each block's plain accesses end
static OSet *visitors;          // of instructions
static Addr finds[MAX_FINDS];
static UInt find_count;

static Place *place_of(Addr address) {
  return &places[(address * 0x9e3779b97f4a7c15ULL) >> (64 - PLACE_BITS)];
}

Bool is_meeting_place(Addr address) { return place_of(address)->address == address; }

Bool meeting_place_is_shared(Addr address) {
  return is_meeting_place(address) && place_of(address)->shared;
}

UInt meeting_place_streak(Addr address) {
  const Place *place = place_of(address);
  return place->address == address && place->thread == current->number ? place->streak : 0;
}

void meeting_place_use(Addr address) {
  Place *place = place_of(address);
  Bool shared = place->address == address && (place->shared || place->thread != current->number);
  UInt streak = MIN(meeting_place_streak(address) + 1, LONGEST_STREAK);
  *place = (Place){address, current->number, streak, shared};
}

void meeting_places_define_block(ULong id, const BlockHeader *header,
                                 const InstructionRecord *instructions,
                                 const AccessRecord *accesses) {
  if (!visitors) {
    plain_accesses = VG_(newXA)(VG_(malloc), "faultline.plain", VG_(free), sizeof(PlainAccess));
    block_ends = VG_(newXA)(VG_(malloc), "faultline.ends", VG_(free), sizeof(Word));
    visitors = VG_(OSetWord_Create)(VG_(malloc), "faultline.visitors", VG_(free));
  }
  if (id == 0) {
    VG_(dropTailXA)(plain_accesses, VG_(sizeXA)(plain_accesses));
    VG_(dropTailXA)(block_ends, VG_(sizeXA)(block_ends));
  }
  for (const AccessRecord *access = accesses; access < accesses + header->accesses; access++) {
    if (access->locked || access->size > sizeof(ULong)) continue;
    PlainAccess plain = {instructions[access->position].pc, access->offset, access->base};
    VG_(addToXA)(plain_accesses, &plain);
  }
  Word end = VG_(sizeXA)(plain_accesses);
  VG_(addToXA)(block_ends, &end);
}

static Word end_of_block(Word id) { return id < 0 ? 0 : *(Word *)VG_(indexXA)(block_ends, id); }

static void sample_block(Word id, const ULong *bases) {
  for (Word i = end_of_block(id - 1), end = end_of_block(id); i < end; i++) {
    const PlainAccess *access = VG_(indexXA)(plain_accesses, i);
    Addr address = access->offset + (access->base == CONSTANT_BASE ? 0 : bases[(Int)access->base]);
    if (meeting_place_is_shared(address) && find_count < MAX_FINDS &&
        !instruction_visits_meeting_places(access->pc)) {
      VG_(OSetWord_Insert)(visitors, access->pc);
      finds[find_count++] = access->pc;
    }
  }
}

void meeting_places_sample(void) {
  for (const ULong *word = ring_latest_blocks(); word < ring_cursor;) {
    sample_block(*word >> BASE_COUNT_BITS, word + 1);
    word += 1 + (*word & ((1 << BASE_COUNT_BITS) - 1));
  }
}

void meeting_places_retranslate(void) {
  while (find_count) VG_(discard_translations)(finds[--find_count], 1, "faultline");
}

Bool instruction_visits_meeting_places(Addr pc) {
  return visitors && VG_(OSetWord_Contains)(visitors, pc);
}
