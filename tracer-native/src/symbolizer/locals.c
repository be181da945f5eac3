// SPDX-License-Identifier: GPL-2.0-or-later
// Where a function keeps its variables, and the constants that inlined calls were given.
#include <string.h>

#include "symbolizer.h"

enum { GENERAL_REGISTERS = 16, CALL_FRAME = 0xff, MAX_SCOPE_DEPTH = 128 };

typedef struct {
  bool in_memory;  // At the sum. Otherwise the sum is its value.
  unsigned base;
  int64_t offset;
} Location;

static bool is_register(const Dwarf_Op *operation, unsigned first) {
  return operation->atom >= first && operation->atom < first + GENERAL_REGISTERS;
}

static int frame_base(Dwarf_Die *function) {
  Dwarf_Attribute attribute;
  Dwarf_Op *base;
  size_t count;
  if (dwarf_getlocation(dwarf_attr(function, DW_AT_frame_base, &attribute), &base, &count) ||
      count != 1) {
    return -1;
  }
  if (base->atom == DW_OP_call_frame_cfa) return CALL_FRAME;
  return is_register(base, DW_OP_reg0) ? base->atom - DW_OP_reg0 : -1;
}

// Only a register with an offset is understood. Of a variable in pieces, the first is taken.
static bool simplify(const Dwarf_Op *operations, size_t count, int frame, Location *location) {
  if (!count) return false;
  if (is_register(operations, DW_OP_reg0)) {
    *location = (Location){false, operations->atom - DW_OP_reg0, 0};
  } else if (is_register(operations, DW_OP_breg0)) {
    *location = (Location){true, operations->atom - DW_OP_breg0, operations->number};
  } else if (operations->atom == DW_OP_fbreg && frame >= 0) {
    *location = (Location){true, frame, operations->number};
  } else {
    return false;
  }
  size_t next = 1;
  if (next < count && operations[next].atom == DW_OP_stack_value) {
    location->in_memory = false;
    next++;
  }
  return next == count || operations[next].atom == DW_OP_piece;
}

static void print_local(Dwarf_Die *variable, const Location *location, uint64_t low,
                        uint64_t high) {
  begin_record("local");
  put_text(dwarf_diename(variable));
  put_number(number_of_type(variable));
  put_number(low);
  put_number(high);
  put_number(location->in_memory);
  put_number(location->base);
  put_number(location->offset);
  end_record();
}

static void print_locations(Dwarf_Die *variable, Dwarf_Die *scope, int frame) {
  Dwarf_Attribute attribute;
  if (!dwarf_attr(variable, DW_AT_location, &attribute)) return;
  Dwarf_Addr base, low, high;
  Dwarf_Op *operations;
  size_t count;
  Location location;
  for (ptrdiff_t at = 0;
       (at = dwarf_getlocations(&attribute, at, &base, &low, &high, &operations, &count)) > 0;) {
    if (!simplify(operations, count, frame, &location)) continue;
    if (high != (Dwarf_Addr)-1) {
      print_local(variable, &location, low, high);
      continue;
    }
    // A single location holds throughout the scope. Another scope may reuse it.
    for (ptrdiff_t part = 0; (part = dwarf_ranges(scope, part, &base, &low, &high)) > 0;) {
      print_local(variable, &location, low, high);
    }
    return;
  }
}

// Outer variables come first.
static void print_scope(Dwarf_Die *scope, Dwarf_Die *extent, int frame, int depth) {
  if (dwarf_hasattr(scope, DW_AT_low_pc) || dwarf_hasattr(scope, DW_AT_ranges)) extent = scope;
  FOR_EACH_CHILD(child, scope) {
    int tag = dwarf_tag(&child);
    if (tag == DW_TAG_variable || tag == DW_TAG_formal_parameter) {
      print_locations(&child, extent, frame);
    } else if ((tag == DW_TAG_lexical_block || tag == DW_TAG_inlined_subroutine) &&
               depth < MAX_SCOPE_DEPTH) {
      print_scope(&child, extent, frame, depth + 1);
    }
  }
}

void print_locals(Unit *unit, uint64_t address) {
  Dwarf_Die chain[MAX_INLINE_DEPTH];
  if (find_scopes(unit, address, chain)) print_scope(chain, chain, frame_base(chain), 0);
}

// gcc gives an inlined parameter a list of locations, which must all be the same small number.
static uint64_t constant_of(Dwarf_Die *parameter) {
  Dwarf_Attribute attribute;
  Dwarf_Word value = UINT64_MAX;
  if (dwarf_attr_integrate(parameter, DW_AT_const_value, &attribute)) {
    return dwarf_formudata(&attribute, &value) ? UINT64_MAX : value;
  }
  if (!dwarf_attr(parameter, DW_AT_location, &attribute)) return UINT64_MAX;
  Dwarf_Addr base, low, high;
  Dwarf_Op *operations;
  size_t count;
  for (ptrdiff_t at = 0;
       (at = dwarf_getlocations(&attribute, at, &base, &low, &high, &operations, &count)) > 0;) {
    if (count != 2 || operations[1].atom != DW_OP_stack_value) return UINT64_MAX;
    Dwarf_Word literal = operations->atom - DW_OP_lit0;
    if (literal > DW_OP_lit31 - DW_OP_lit0 || (value != UINT64_MAX && value != literal)) {
      return UINT64_MAX;
    }
    value = literal;
  }
  return value;
}

static bool is_memory_order(Dwarf_Die *parameter) {
  Dwarf_Die type = *parameter;
  for (int depth = 0; depth < MAX_TYPE_DEPTH && referenced_type(&type, &type); depth++) {
    const char *name = dwarf_diename(&type);
    if (name && !strcmp(name, "memory_order")) return true;
    if (!is_alias(dwarf_tag(&type))) break;
  }
  return false;
}

static const void *origin_of(Dwarf_Die *die, Dwarf_Die *origin) {
  Dwarf_Attribute link;
  if (!dwarf_formref_die(dwarf_attr(die, DW_AT_abstract_origin, &link), origin)) *origin = *die;
  return origin->addr;
}

// An instance may leave out a parameter, so they are listed from the function's abstract form.
static void print_parameters_of(Dwarf_Die *instance, int frame) {
  Dwarf_Die function, origin;
  origin_of(instance, &function);
  FOR_EACH_CHILD(parameter, &function) {
    if (dwarf_tag(&parameter) != DW_TAG_formal_parameter) continue;
    uint64_t value = UINT64_MAX;
    FOR_EACH_CHILD(given, instance) {
      if (origin_of(&given, &origin) == parameter.addr) value = constant_of(&given);
    }
    begin_record("parameter");
    put_number(frame);
    put_text(dwarf_diename(&parameter));
    put_number(is_memory_order(&parameter));
    put_number(value);
    end_record();
  }
}

void print_parameters(Unit *unit, uint64_t address) {
  Dwarf_Die chain[MAX_INLINE_DEPTH];
  int count = find_scopes(unit, address, chain);
  for (int frame = 0; frame < count; frame++) print_parameters_of(&chain[count - 1 - frame], frame);
}
