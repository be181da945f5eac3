// SPDX-License-Identifier: GPL-2.0-or-later
#include "window/ordering_code.h"

#include "hooks/modules.h"
#include "pub_tool_oset.h"
#include "ring/ring.h"

enum { ANSWERS_AT_A_TIME = 1024 };

typedef struct Submission {
  struct Submission *next;
  UWord superblock;
  Int file;  // another may be loaded at the same address
  UInt round;
} Submission;

static VgHashTable *submissions;
static OSet *ordering;  // of instructions
static UInt open_round;
static Bool behind;

void ordering_code_begin(void) {
  if (submissions) {
    VG_(HT_destruct)(submissions, VG_(free));
    VG_(OSetWord_Destroy)(ordering);
  }
  submissions = VG_(HT_construct)("faultline.submissions");
  ordering = VG_(OSetWord_Create)(VG_(malloc), "faultline.ordering", VG_(free));
}

void ordering_code_submit(Addr superblock) {
  Submission *submission = VG_(HT_lookup)(submissions, superblock);
  Int file = module_file_of(superblock);
  if (submission && submission->file == file) return;
  if (!submission) {
    submission = VG_(malloc)("faultline.submission", sizeof *submission);
    submission->superblock = superblock;
    VG_(HT_add_node)(submissions, submission);
  }
  submission->file = file;
  submission->round = open_round;
  behind = True;
}

Bool ordering_code_is_behind(void) { return behind; }

void ordering_code_catch_up(void) {
  for (UInt count = ANSWERS_AT_A_TIME; count == ANSWERS_AT_A_TIME;) {
    const ULong *answers = ring_ask(RECORD_WHAT_ORDERS, ANSWERS_AT_A_TIME);
    for (count = 0; answers && count < ANSWERS_AT_A_TIME && answers[count]; count++) {
      if (!instruction_may_order(answers[count])) VG_(OSetWord_Insert)(ordering, answers[count]);
    }
  }
  open_round++;
  behind = False;
}

Bool superblock_is_classified(Addr superblock) {
  const Submission *submission = VG_(HT_lookup)(submissions, superblock);
  return submission && submission->round < open_round &&
         submission->file == module_file_of(superblock);
}

Bool instruction_may_order(Addr pc) { return VG_(OSetWord_Contains)(ordering, pc); }
