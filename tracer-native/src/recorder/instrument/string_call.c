// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/string_call.h"

#include "hooks/calls.h"
#include "instrument/ir.h"

static const HookedEntry *routine;
static Addr return_address;
static VexGuestAMD64State at_entry;  // has only the registers below

static const Int saved_registers[] = {GUEST(guest_RSP), GUEST(guest_RDI), GUEST(guest_RSI),
                                      GUEST(guest_RDX)};

void string_call_note(IRSB *out, const HookedEntry *entry) {
  ir_store(out, ir_word((Addr)&routine), ir_word((Addr)entry));
  for (UInt i = 0; i < sizeof saved_registers / sizeof *saved_registers; i++) {
    Int offset = saved_registers[i];
    ir_store(out, ir_word((Addr)&at_entry + offset), ir_register(out, offset));
  }
  IRExpr *top = IRExpr_Load(Iend_LE, Ity_I64, ir_register(out, GUEST(guest_RSP)));
  ir_store(out, ir_word((Addr)&return_address), ir_assign(out, top));
}

void string_call_catch_up(ThreadId tid) {
  Addr slot = at_entry.guest_RSP;
  if (routine && VG_(get_SP)(tid) <= slot && module_is_libc(VG_(get_IP)(tid)) &&
      is_readable(slot, sizeof slot) && *(Addr *)slot == return_address) {
    calls_enter(routine, &at_entry);
  }
  routine = NULL;
}
