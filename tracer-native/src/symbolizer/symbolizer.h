// SPDX-License-Identifier: GPL-2.0-or-later
// Reads ELF and DWARF for the analyzer. It reports facts and leaves their meaning to the caller.
#ifndef FAULTLINE_SYMBOLIZER_H
#define FAULTLINE_SYMBOLIZER_H

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <elfutils/libdwelf.h>
#include <gelf.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "../elf/image.h"

enum { MAX_INLINE_DEPTH = 256, MAX_TYPE_DEPTH = 24 };

#define VECTOR(type)        \
  struct {                  \
    type *items;            \
    size_t count, capacity; \
  }

#define PUSH(vector, ...)                                                                     \
  do {                                                                                        \
    if ((vector).count == (vector).capacity) {                                                \
      (vector).capacity = 2 * (vector).capacity + 16;                                         \
      (vector).items =                                                                        \
          must_have(reallocarray((vector).items, (vector).capacity, sizeof *(vector).items)); \
    }                                                                                         \
    (vector).items[(vector).count++] = (__typeof__(*(vector).items)){__VA_ARGS__};            \
  } while (0)

#define FOR_EACH_CHILD(child, parent)                                              \
  for (Dwarf_Die child, *more = dwarf_child(parent, &child) ? NULL : &child; more; \
       more = dwarf_siblingof(&child, &child) ? NULL : &child)

// Addresses [low, high) and what they belong to.
typedef struct {
  uint64_t low, high;
  size_t index;
} Range;
typedef VECTOR(Range) Ranges;

typedef struct {
  const char *name;
  const char *object;  // The source or object file of a local symbol, or "".
  uint64_t address, size;
  unsigned char type, binding;
} Symbol;

// A compilation unit. Its functions are indexed when an address first falls in it.
typedef struct {
  Dwarf_Die skeleton;  // Has the ranges and the line table.
  Dwarf_Die root;      // Has the children; differs from the skeleton in split DWARF.
  bool incomplete;     // Its split part was not found.
  enum { UNINDEXED, SHALLOW, DEEP } indexed;
  VECTOR(Dwarf_Die) functions;
  Ranges function_ranges;
} Unit;

typedef struct {
  char *path, *debug_path, *build_id;
  Elf *elf;
  Elf *debug;             // The separate debug file, or elf itself.
  Elf *package;           // PATH.dwp, if there is one.
  bool lacks_debug_file;  // It names one, and that was not found.
  bool has_dwarf;
  Dwarf *dwarf;
  Dwarf_CFI *unwind_table;
  bool has_symtab;
  VECTOR(Symbol) symbols;
  Ranges function_symbols;
  VECTOR(Unit) units;
  Ranges unit_ranges;
  VECTOR(struct { Dwarf_Die die; }) globals;
  Ranges global_ranges;
} Module;

// util.c
void *must_have(void *allocation);
char *hexadecimal(const unsigned char *bytes, size_t length);
char *demangle(const char *name);
bool write_all(int file, const void *bytes, size_t size);
uint64_t attribute_number(Dwarf_Die *die, unsigned name);
void sort_ranges(Ranges *ranges);
const Range *find_range(const Ranges *ranges, uint64_t address);
void begin_record(const char *tag);
void put_text(const char *text);
void put_name(const char *mangled);
void put_number(uint64_t number);
void end_record(void);

// mapping.c
int open_to_read(const char *path);

// elf_file.c
bool open_files(Module *module, const char *path, const char *debug_root);
Elf_Scn *section_named(Elf *elf, const char *name);
Elf_Scn *section_of_type(Elf *elf, unsigned type, GElf_Shdr *header);
void print_layout(Module *module);

// zstd_sections.c: the file itself, or a copy in memory with those sections unpacked; or -1.
int open_unpacked(const char *path);

// package.c: a .dwo file in memory, or -1.
int open_packaged_unit(Elf *package, uint64_t id);

// split_units.c
bool find_split_unit(const Module *module, Dwarf_CU *skeleton, Dwarf_Die *root);

// supplement.c: false if the debug information names a supplementary file, and that is missing.
bool join_supplement(Module *module, const char *debug_root);

// symbols.c
void load_symbols(Module *module);
void print_symbols(const Module *module, unsigned char type);
void print_relocations(const Module *module);

// frames.c
bool load_units(Module *module);
int find_scopes(Unit *unit, uint64_t address, Dwarf_Die chain[MAX_INLINE_DEPTH]);
void put_path(Unit *unit, const char *file);
void print_frames(Module *module, uint64_t address);

// unit_summary.c
void print_unit(Unit *unit);

// lines.c
void print_files_with_code(Unit *unit);
void print_rows(Unit *unit, size_t file);
void print_merged_rows(Unit *unit);
void print_nearby_lines(Unit *unit, uint64_t address);

// locals.c
void print_locals(Unit *unit, uint64_t address);
void print_parameters(Unit *unit, uint64_t address);

// types.c
bool referenced_type(Dwarf_Die *die, Dwarf_Die *type);
bool is_atomic_typedef(Dwarf_Die *type);
bool is_record(int tag);
bool is_alias(int tag);
bool is_atomic(Dwarf_Die *type);
uint64_t size_of(Dwarf_Die *type);
size_t number_of_type(Dwarf_Die *typed);
void print_type(size_t number);

// names.c
const char *function_name(Dwarf_Die *function);

// atomics.c
bool is_c(Unit *unit);
void print_global(Module *module, uint64_t address);
void print_atomic_storage(Module *module);
void print_atomic_names(Unit *unit);

#endif
