// SPDX-License-Identifier: GPL-2.0-or-later
// From an address to its chain of inlined functions and source positions.
#include <stdio.h>

#include "symbolizer.h"

static bool add_ranges(Ranges *ranges, Dwarf_Die *die, size_t index) {
  size_t before = ranges->count;
  Dwarf_Addr base, low, high;
  for (ptrdiff_t at = 0; (at = dwarf_ranges(die, at, &base, &low, &high)) > 0;) {
    // Linkers move the code that they discard to address 0 or 1.
    if (low > 1 && low < high) PUSH(*ranges, low, high, index);
  }
  return ranges->count > before;
}

// clang writes no .debug_aranges, so the units themselves are asked. False if one is damaged.
bool load_units(Module *module) {
  Dwarf_CU *cu = NULL;
  uint8_t type;
  Dwarf_Die die;
  int status;
  while (!(status = dwarf_get_units(module->dwarf, cu, &cu, NULL, &type, &die, NULL))) {
    if (type != DW_UT_compile && type != DW_UT_skeleton) continue;
    add_ranges(&module->unit_ranges, &die, module->units.count);
    Dwarf_Die root = die;
    bool incomplete = type == DW_UT_skeleton && !find_split_unit(module, cu, &root);
    PUSH(module->units, .skeleton = die, .root = root, .incomplete = incomplete);
  }
  sort_ranges(&module->unit_ranges);
  return status > 0;
}

// Classes make up most of a C++ unit and seldom hold code, except those local to a function.
static void index_functions(Unit *unit, Dwarf_Die *scope, bool enter_classes) {
  FOR_EACH_CHILD(child, scope) {
    switch (dwarf_tag(&child)) {
      case DW_TAG_subprogram:
        if (add_ranges(&unit->function_ranges, &child, unit->functions.count)) {
          PUSH(unit->functions, child.addr, child.cu, child.abbrev, 0);
        }
        index_functions(unit, &child, true);
        break;
      case DW_TAG_class_type:
      case DW_TAG_structure_type:
      case DW_TAG_union_type:
        if (enter_classes) index_functions(unit, &child, true);
        break;
      case DW_TAG_namespace:
      case DW_TAG_module:
      case DW_TAG_lexical_block:
        index_functions(unit, &child, enter_classes);
        break;
    }
  }
}

static Dwarf_Die *find_function(Unit *unit, uint64_t address) {
  const Range *range;
  while (!(range = find_range(&unit->function_ranges, address)) && unit->indexed != DEEP) {
    unit->indexed++;
    unit->functions.count = unit->function_ranges.count = 0;
    index_functions(unit, &unit->root, unit->indexed == DEEP);
    sort_ranges(&unit->function_ranges);
  }
  return range ? &unit->functions.items[range->index] : NULL;
}

static bool find_inlined(Dwarf_Die *scope, uint64_t address, Dwarf_Die *found) {
  FOR_EACH_CHILD(child, scope) {
    int tag = dwarf_tag(&child);
    if (tag == DW_TAG_inlined_subroutine && dwarf_haspc(&child, address) > 0) {
      *found = child;
      return true;
    }
    if (tag != DW_TAG_lexical_block) continue;
    bool has_ranges = dwarf_hasattr(&child, DW_AT_low_pc) || dwarf_hasattr(&child, DW_AT_ranges);
    if (has_ranges && dwarf_haspc(&child, address) <= 0) continue;
    if (find_inlined(&child, address, found)) return true;
  }
  return false;
}

// The function at an address and then those that are inlined into it there. Gives their number.
int find_scopes(Unit *unit, uint64_t address, Dwarf_Die chain[MAX_INLINE_DEPTH]) {
  Dwarf_Die *function = find_function(unit, address);
  if (!function) return 0;
  chain[0] = *function;
  int count = 1;
  while (count < MAX_INLINE_DEPTH && find_inlined(&chain[count - 1], address, &chain[count]))
    count++;
  return count;
}

static const char *call_file(Dwarf_Die *inlined) {
  Dwarf_Die root;
  Dwarf_Files *files;
  if (!dwarf_hasattr(inlined, DW_AT_call_file) || !dwarf_diecu(inlined, &root, NULL, NULL) ||
      dwarf_getsrcfiles(&root, &files, NULL)) {
    return NULL;
  }
  return dwarf_filesrc(files, attribute_number(inlined, DW_AT_call_file), NULL, NULL);
}

void put_path(Unit *unit, const char *file) {
  Dwarf_Attribute attribute;
  const char *folder = dwarf_formstring(dwarf_attr(&unit->skeleton, DW_AT_comp_dir, &attribute));
  char *joined;
  if (file && *file != '/' && folder && *folder == '/' &&
      asprintf(&joined, "%s/%s", folder, file) >= 0) {
    put_text(joined);
    free(joined);
  } else {
    put_text(file);
  }
}

// Demangling is slow, and neighbouring addresses share their symbol.
static const char *symbol_name(const Symbol *symbol) {
  static const Symbol *last;
  static char *name;
  if (!symbol) return "";
  if (symbol != last) {
    free(name);
    name = demangle(symbol->name);
    last = symbol;
  }
  return name;
}

static void print_positions(Unit *unit, uint64_t address, const Symbol *symbol) {
  Dwarf_Die chain[MAX_INLINE_DEPTH];
  int scopes = find_scopes(unit, address, chain), depth = scopes ? scopes - 1 : 0;
  Dwarf_Line *row = dwarf_getsrc_die(&unit->skeleton, address);
  const char *file = row ? dwarf_linesrc(row, NULL, NULL) : NULL;
  int line = 0, column = 0;
  if (row) dwarf_lineno(row, &line);
  if (row) dwarf_linecol(row, &column);
  for (; depth >= 0; depth--) {
    const char *name = scopes ? function_name(&chain[depth]) : "";
    begin_record("frame");
    put_text(*name || depth ? name : symbol_name(symbol));
    put_path(unit, file);
    put_number(line);
    put_number(column);
    end_record();
    if (!depth) break;
    file = call_file(&chain[depth]);
    line = attribute_number(&chain[depth], DW_AT_call_line);
    column = attribute_number(&chain[depth], DW_AT_call_column);
  }
}

// The register and the offset that give the address of the call frame here.
static void put_call_frame(const Module *module, uint64_t address) {
  Dwarf_Frame *frame = NULL;
  Dwarf_Op *rule;
  size_t length;
  uint64_t base = UINT64_MAX, offset = 0;
  if (module->unwind_table && !dwarf_cfi_addrframe(module->unwind_table, address, &frame) &&
      !dwarf_frame_cfa(frame, &rule, &length) && length) {
    if (rule->atom == DW_OP_bregx) {
      base = rule->number;
      offset = rule->number2;
    } else if (rule->atom >= DW_OP_breg0 && rule->atom <= DW_OP_breg31) {
      // A frame that was realigned is reached through a pointer, at no fixed offset.
      base = rule->atom - DW_OP_breg0;
    }
  }
  free(frame);
  put_number(base);
  put_number(offset);
}

void print_frames(Module *module, uint64_t address) {
  const Range *function = find_range(&module->function_symbols, address);
  const Symbol *symbol = function ? &module->symbols.items[function->index] : NULL;
  const Range *unit = find_range(&module->unit_ranges, address);
  begin_record("at");
  put_call_frame(module, address);
  put_number(unit ? unit->index : UINT64_MAX);
  put_number(function ? function->low : 0);
  put_number(function ? function->high : 0);
  end_record();
  if (unit) {
    print_positions(&module->units.items[unit->index], address, symbol);
  } else if (symbol) {
    begin_record("frame");
    put_text(symbol_name(symbol));
    put_text("");
    put_number(0);
    put_number(0);
    end_record();
  }
}
