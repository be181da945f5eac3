// SPDX-License-Identifier: GPL-2.0-or-later
#include "instrument/addresses.h"

enum { MAX_TERMS = 128 };

// A root that is made of others. For a shift, `right` is the distance.
typedef struct {
  IROp operation;
  UInt left, right;
} Term;

static AddressForm *forms;
static UInt temporaries;
static Addr *loaded_from;  // by temporary: a constant address, or 0
static Term terms[MAX_TERMS];
static UInt term_count;

void addresses_begin(const IRSB *superblock) {
  temporaries = superblock->tyenv->types_used;
  forms = LibVEX_Alloc((temporaries + 1) * sizeof *forms);
  loaded_from = LibVEX_Alloc((temporaries + 1) * sizeof *loaded_from);
  for (UInt t = 0; t < temporaries; t++) {
    forms[t] = (AddressForm){t + 1, 0};
    loaded_from[t] = 0;
  }
  term_count = 0;
}

AddressForm address_form(const IRExpr *atom) {
  if (atom->tag == Iex_RdTmp) return forms[atom->Iex.RdTmp.tmp];
  tl_assert(atom->tag == Iex_Const && atom->Iex.Const.con->tag == Ico_U64);
  return (AddressForm){CONSTANT_ROOT, atom->Iex.Const.con->Ico.U64};
}

Addr address_foreseen(const IRExpr *atom) {
  AddressForm form = address_form(atom);
  if (form.root == CONSTANT_ROOT) return form.offset;
  Addr slot = form.root <= temporaries && form.offset ? loaded_from[form.root - 1] : 0;
  return slot && is_readable(slot, sizeof(Addr)) ? *(Addr *)slot + form.offset : 0;
}

static void assign_term(IRTemp target, Term term, ULong offset) {
  UInt i = 0;
  while (i < term_count && (terms[i].operation != term.operation || terms[i].left != term.left ||
                            terms[i].right != term.right)) {
    i++;
  }
  if (i == MAX_TERMS) return;
  if (i == term_count) terms[term_count++] = term;
  forms[target] = (AddressForm){temporaries + 1 + i, offset};
}

void addresses_assign(IRTemp target, const IRExpr *value) {
  if (value->tag == Iex_RdTmp ||
      (value->tag == Iex_Const && value->Iex.Const.con->tag == Ico_U64)) {
    forms[target] = address_form(value);
  }
  if (value->tag == Iex_Load && address_form(value->Iex.Load.addr).root == CONSTANT_ROOT) {
    loaded_from[target] = address_form(value->Iex.Load.addr).offset;
  }
  if (value->tag != Iex_Binop) return;
  IROp operation = value->Iex.Binop.op;
  const IRExpr *left = value->Iex.Binop.arg1, *right = value->Iex.Binop.arg2;
  if (operation == Iop_Add64) {
    AddressForm a = address_form(left), b = address_form(right);
    if (a.root == CONSTANT_ROOT || b.root == CONSTANT_ROOT) {
      forms[target] = (AddressForm){a.root + b.root, a.offset + b.offset};
    } else {
      Term sum = {operation, MIN(a.root, b.root), MAX(a.root, b.root)};
      assign_term(target, sum, a.offset + b.offset);
    }
  } else if (operation == Iop_Sub64) {
    AddressForm a = address_form(left), b = address_form(right);
    if (b.root == CONSTANT_ROOT) forms[target] = (AddressForm){a.root, a.offset - b.offset};
  } else if (operation == Iop_Shl64 && right->tag == Iex_Const) {
    AddressForm a = address_form(left);
    UInt distance = right->Iex.Const.con->Ico.U8 & 63;
    if (a.root == CONSTANT_ROOT || distance == 0) {
      forms[target] = (AddressForm){a.root, a.offset << distance};
    } else {
      assign_term(target, (Term){operation, a.root, distance}, a.offset << distance);
    }
  }
}
