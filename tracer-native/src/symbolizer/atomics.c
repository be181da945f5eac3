// SPDX-License-Identifier: GPL-2.0-or-later
// Finds _Atomic and std::atomic types in DWARF.
#include <string.h>

#include "symbolizer.h"

enum {
  // Atomics among other members, in one variable. Later ones are left to their instructions.
  MAX_PIECES = 1 << 16,
  // C++ units past this offset are not searched: it would take seconds, and accesses to a
  // std::atomic are known by their header anyway.
  MAX_CXX_DEBUG_BYTES = 32 << 20,
};

// The type of die without typedefs and qualifiers, other than _Atomic.
static bool type_of(Dwarf_Die *die, Dwarf_Die *type) {
  bool found = referenced_type(die, type);
  for (int i = 0; found && i < MAX_TYPE_DEPTH; i++) {
    if (!is_alias(dwarf_tag(type)) || is_atomic_typedef(type)) return true;
    found = referenced_type(type, type);
  }
  return false;
}

static void add_piece(Ranges *pieces, uint64_t low, uint64_t high) {
  if (pieces->count && pieces->items[pieces->count - 1].high == low) {
    pieces->items[pieces->count - 1].high = high;
  } else if (low < high && pieces->count < MAX_PIECES) {
    PUSH(*pieces, low, high, 0);
  }
}

static void find_pieces(Dwarf_Die *type, uint64_t address, int depth, Ranges *pieces);

static void find_in_array(Dwarf_Die *array, uint64_t address, int depth, Ranges *pieces) {
  Dwarf_Die element;
  if (!type_of(array, &element)) return;
  Ranges own = {0};
  find_pieces(&element, 0, depth + 1, &own);
  uint64_t stride = own.count ? size_of(&element) : 0, size = size_of(array);
  if (stride && own.items[0].low == 0 && own.items[0].high == stride) {
    add_piece(pieces, address, address + size);
  } else if (stride) {
    for (uint64_t at = address; at < address + size && pieces->count < MAX_PIECES; at += stride) {
      for (size_t i = 0; i < own.count; i++) {
        add_piece(pieces, at + own.items[i].low, at + own.items[i].high);
      }
    }
  }
  free(own.items);
}

// A union is skipped, since its bytes may be in use as another member.
static void find_pieces(Dwarf_Die *type, uint64_t address, int depth, Ranges *pieces) {
  int tag = dwarf_tag(type);
  if (depth > MAX_TYPE_DEPTH || tag == DW_TAG_union_type) return;
  if (is_atomic(type)) {
    add_piece(pieces, address, address + size_of(type));
  } else if (tag == DW_TAG_array_type) {
    find_in_array(type, address, depth, pieces);
  } else if (is_record(tag)) {
    FOR_EACH_CHILD(member, type) {
      Dwarf_Attribute attribute;
      Dwarf_Word offset;
      Dwarf_Die member_type;
      if (dwarf_attr(&member, DW_AT_data_member_location, &attribute) &&
          !dwarf_formudata(&attribute, &offset) && type_of(&member, &member_type)) {
        find_pieces(&member_type, address + offset, depth + 1, pieces);
      }
    }
  }
}

static uint64_t static_address(Dwarf_Die *variable) {
  Dwarf_Attribute location, indexed;
  Dwarf_Op *operations;
  size_t count;
  if (!dwarf_attr(variable, DW_AT_location, &location)) return 0;
  if (dwarf_whatform(&location) == DW_FORM_sec_offset) return 0;
  if (dwarf_getlocation(&location, &operations, &count) || count != 1) return 0;
  if (operations->atom == DW_OP_addr) return operations->number;
  Dwarf_Addr address;
  bool is_indexed = operations->atom == DW_OP_addrx || operations->atom == DW_OP_GNU_addr_index;
  return is_indexed && !dwarf_getlocation_attr(&location, operations, &indexed) &&
                 !dwarf_formaddr(&indexed, &address)
             ? address
             : 0;
}

static void print_variable(Module *module, Dwarf_Die *variable) {
  uint64_t address = static_address(variable);
  Dwarf_Die type;
  if (!address || !type_of(variable, &type)) return;
  PUSH(module->global_ranges, address, address + size_of(&type), module->globals.count);
  PUSH(module->globals, *variable);
  Ranges pieces = {0};
  find_pieces(&type, address, 0, &pieces);
  for (size_t i = 0; i < pieces.count; i++) {
    begin_record("atomic");
    put_text(dwarf_diename(variable));
    put_number(pieces.items[i].low);
    put_number(pieces.items[i].high - pieces.items[i].low);
    end_record();
  }
  free(pieces.items);
}

static void print_variables(Module *module, Dwarf_Die *scope, bool in_function) {
  FOR_EACH_CHILD(child, scope) {
    int tag = dwarf_tag(&child);
    if (tag == DW_TAG_variable) {
      print_variable(module, &child);
    } else if (tag == DW_TAG_namespace) {
      print_variables(module, &child, false);
    } else if (tag == DW_TAG_subprogram || tag == DW_TAG_lexical_block ||
               (in_function && is_record(tag))) {
      print_variables(module, &child, true);
    }
  }
}

bool is_c(Unit *unit) {
  enum { LANG_C17 = 0x2c };
  int language = dwarf_srclang(&unit->root);
  return language == DW_LANG_C89 || language == DW_LANG_C || language == DW_LANG_C99 ||
         language == DW_LANG_C11 || language == LANG_C17;
}

void print_atomic_storage(Module *module) {
  for (size_t i = 0; i < module->units.count; i++) {
    Unit *unit = &module->units.items[i];
    if (is_c(unit) || dwarf_dieoffset(&unit->skeleton) < MAX_CXX_DEBUG_BYTES) {
      print_variables(module, &unit->root, false);
    }
  }
  sort_ranges(&module->global_ranges);
}

void print_global(Module *module, uint64_t address) {
  const Range *range = find_range(&module->global_ranges, address);
  if (!range) return;
  Dwarf_Die *variable = &module->globals.items[range->index].die;
  begin_record("global");
  put_text(dwarf_diename(variable));
  put_number(number_of_type(variable));
  put_number(range->low);
  end_record();
}

// What using the name in an expression does: "member" and "pointer" reach an atomic.
static const char *role_of(Dwarf_Die *die) {
  Dwarf_Die type, target;
  bool member = dwarf_tag(die) == DW_TAG_member;
  if (!type_of(die, &type)) return NULL;
  int tag = dwarf_tag(&type);
  if (is_atomic(&type)) return member ? "member" : NULL;
  bool indirect = tag == DW_TAG_pointer_type || tag == DW_TAG_array_type;
  if (indirect && type_of(&type, &target) && is_atomic(&target)) return "pointer";
  return member || indirect ? "plain" : NULL;
}

static void print_names(Dwarf_Die *scope) {
  FOR_EACH_CHILD(child, scope) {
    int tag = dwarf_tag(&child);
    if (tag == DW_TAG_member || tag == DW_TAG_variable || tag == DW_TAG_formal_parameter) {
      const char *role = role_of(&child);
      if (!role || !dwarf_diename(&child)) continue;
      begin_record(role);
      put_text(dwarf_diename(&child));
      end_record();
    } else if (is_record(tag) || tag == DW_TAG_lexical_block ||
               (tag == DW_TAG_subprogram && !dwarf_hasattr(&child, DW_AT_declaration))) {
      print_names(&child);
    }
  }
}

static bool uses_atomic_types(Unit *unit) {
  FOR_EACH_CHILD(child, &unit->root) {
    if (is_atomic(&child)) return true;
  }
  return false;
}

void print_atomic_names(Unit *unit) {
  if (is_c(unit) && uses_atomic_types(unit)) print_names(&unit->root);
}
