// SPDX-License-Identifier: GPL-2.0-or-later
// Value numbering over one superblock, to find addresses that lie a constant apart.
#pragma once

#include "core.h"

enum { CONSTANT_ROOT = 0 };

// The value is an unknown, named by its root, plus the offset.
typedef struct {
  UInt root;
  ULong offset;
} AddressForm;

void addresses_begin(const IRSB *superblock);

// Learns from an assignment to a temporary. Statements must come in order.
void addresses_assign(IRTemp target, const IRExpr *value);

AddressForm address_form(const IRExpr *atom);

// The value that a 64-bit atom would have now, if it is a constant, or a constant distance from a
// word of static storage, such as a slot of the global offset table. Otherwise 0.
Addr address_foreseen(const IRExpr *atom);
