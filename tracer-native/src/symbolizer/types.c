// SPDX-License-Identifier: GPL-2.0-or-later
// Numbers the types that the caller hears of, and describes them one at a time.
#include <search.h>
#include <string.h>

#include "symbolizer.h"

typedef struct {
  Dwarf_Die die;
  size_t number;
} KnownType;

static void *by_die;
static VECTOR(struct { KnownType *known; }) by_number;

static int compare_types(const void *left, const void *right) {
  uintptr_t a = (uintptr_t)((const KnownType *)left)->die.addr;
  uintptr_t b = (uintptr_t)((const KnownType *)right)->die.addr;
  return (a > b) - (a < b);
}

bool referenced_type(Dwarf_Die *die, Dwarf_Die *type) {
  Dwarf_Attribute attribute;
  if (!dwarf_formref_die(dwarf_attr_integrate(die, DW_AT_type, &attribute), type)) return false;
  // With -fdebug-types-section a unit holds only a stub.
  dwarf_formref_die(dwarf_attr(type, DW_AT_signature, &attribute), type);
  return true;
}

// Numbers start at 1. Void, and a type that cannot be read, is 0.
size_t number_of_type(Dwarf_Die *typed) {
  KnownType key;
  if (!referenced_type(typed, &key.die)) return 0;
  KnownType **found = tfind(&key, &by_die, compare_types);
  if (found) return (*found)->number;
  KnownType *known = must_have(malloc(sizeof *known));
  *known = (KnownType){key.die, by_number.count + 1};
  PUSH(by_number, known);
  must_have(tsearch(known, &by_die, compare_types));
  return known->number;
}

// Before DWARF 5, gcc drops _Atomic, and only the names of <stdatomic.h> show it.
bool is_atomic_typedef(Dwarf_Die *type) {
  const char *name = dwarf_tag(type) == DW_TAG_typedef ? dwarf_diename(type) : NULL;
  if (!name || strncmp(name, "atomic_", strlen("atomic_"))) return false;
  Dwarf_Die root;
  Dwarf_Files *files;
  if (!dwarf_diecu(type, &root, NULL, NULL) || dwarf_getsrcfiles(&root, &files, NULL)) return false;
  const char *file = dwarf_filesrc(files, attribute_number(type, DW_AT_decl_file), NULL, NULL);
  return file && !strcmp(basename(file), "stdatomic.h");
}

bool is_alias(int tag) {
  return tag == DW_TAG_typedef || tag == DW_TAG_const_type || tag == DW_TAG_volatile_type ||
         tag == DW_TAG_restrict_type;
}

bool is_record(int tag) {
  return tag == DW_TAG_structure_type || tag == DW_TAG_class_type || tag == DW_TAG_union_type;
}

static bool has_member(Dwarf_Die *record, const char *name) {
  FOR_EACH_CHILD(child, record) {
    const char *member = dwarf_tag(&child) == DW_TAG_member ? dwarf_diename(&child) : NULL;
    if (member && !strcmp(member, name)) return true;
  }
  return false;
}

// libc++ builds on _Atomic. libstdc++ keeps the value in a base class or in one of two members.
bool is_atomic(Dwarf_Die *type) {
  int tag = dwarf_tag(type);
  const char *name = is_record(tag) ? dwarf_diename(type) : NULL;
  if (!name) return tag == DW_TAG_atomic_type || is_atomic_typedef(type);
  if (!strcmp(name, "__atomic_flag_base") || !strncmp(name, "__atomic_base<", 14) ||
      !strncmp(name, "__atomic_float<", 15)) {
    return true;
  }
  return !strncmp(name, "atomic<", 7) && has_member(type, "_M_i");
}

uint64_t size_of(Dwarf_Die *type) {
  Dwarf_Word size;
  return dwarf_aggregate_size(type, &size) ? 0 : size;
}

static const char *kind_of(int tag) {
  switch (tag) {
    case DW_TAG_pointer_type:
      return "POINTER";
    case DW_TAG_reference_type:
    case DW_TAG_rvalue_reference_type:
      return "REFERENCE";
    case DW_TAG_array_type:
      return "ARRAY";
    case DW_TAG_structure_type:
    case DW_TAG_class_type:
      return "RECORD";
    case DW_TAG_base_type:
    case DW_TAG_enumeration_type:
      return "SCALAR";
    default:
      return "OPAQUE";
  }
}

static void print_members(Dwarf_Die *record) {
  FOR_EACH_CHILD(member, record) {
    Dwarf_Attribute attribute;
    Dwarf_Word offset;
    if (dwarf_hasattr(&member, DW_AT_bit_size) ||
        dwarf_formudata(dwarf_attr(&member, DW_AT_data_member_location, &attribute), &offset)) {
      continue;
    }
    begin_record("member");
    put_text(dwarf_diename(&member));
    put_number(offset);
    put_number(number_of_type(&member));
    end_record();
  }
}

void print_type(size_t number) {
  if (!number || number > by_number.count) return;
  Dwarf_Die type = by_number.items[number - 1].known->die;
  bool c11 = false, is_volatile = false;
  for (int depth = 0, tag; is_alias(tag = dwarf_tag(&type)) || tag == DW_TAG_atomic_type; depth++) {
    c11 |= tag == DW_TAG_atomic_type || is_atomic_typedef(&type);
    is_volatile |= tag == DW_TAG_volatile_type;
    if (depth == MAX_TYPE_DEPTH || !referenced_type(&type, &type)) return;
  }
  int tag = dwarf_tag(&type);
  begin_record("type");
  put_text(kind_of(tag));
  put_text(c11 ? "ATOMIC" : is_atomic(&type) ? "STD_ATOMIC" : is_volatile ? "VOLATILE" : "NONE");
  put_number(size_of(&type));
  put_number(tag == DW_TAG_enumeration_type ? 0 : number_of_type(&type));
  end_record();
  if (tag == DW_TAG_structure_type || tag == DW_TAG_class_type) print_members(&type);
}
