// SPDX-License-Identifier: GPL-2.0-or-later
// A unit's line table.
#include <dwarf.h>

#include "symbolizer.h"

// Rows searched on each side of one that has no line.
enum { NEARBY_ROWS = 48 };

typedef struct {
  Dwarf_Addr start, end;  // Equal for a statement that has no instruction.
  size_t file;
  const char *path;
  int line, column;
} Row;

static size_t rows_of(Unit *unit, Dwarf_Lines **table) {
  size_t count;
  return dwarf_getsrclines(&unit->skeleton, table, &count) ? 0 : count;
}

static bool read_any_row(Dwarf_Lines *table, size_t index, Row *row) {
  Dwarf_Line *line = dwarf_onesrcline(table, index);
  Dwarf_Files *files;
  bool ends_sequence;
  if (dwarf_lineendsequence(line, &ends_sequence) || ends_sequence) return false;
  row->path = dwarf_linesrc(line, NULL, NULL);
  return !dwarf_lineaddr(line, &row->start) &&
         !dwarf_lineaddr(dwarf_onesrcline(table, index + 1), &row->end) &&
         !dwarf_line_file(line, &files, &row->file) && !dwarf_lineno(line, &row->line) &&
         !dwarf_linecol(line, &row->column);
}

static bool read_row(Dwarf_Lines *table, size_t index, Row *row) {
  return read_any_row(table, index, row) && row->line > 0;
}

static void print_row(const Row *row) {
  begin_record("row");
  put_number(row->start);
  put_number(row->end);
  put_number(row->line);
  put_number(row->column);
  end_record();
}

void print_files_with_code(Unit *unit) {
  Dwarf_Files *files;
  Dwarf_Lines *table;
  size_t file_count;
  if (dwarf_getsrcfiles(&unit->skeleton, &files, &file_count)) return;
  bool *printed = must_have(calloc(file_count + 1, sizeof *printed));
  Row row;
  for (size_t i = 0, count = rows_of(unit, &table); i < count; i++) {
    if (!read_row(table, i, &row) || row.file >= file_count || printed[row.file]) continue;
    printed[row.file] = true;
    begin_record("source");
    put_path(unit, row.path);
    put_number(row.file);
    end_record();
  }
  free(printed);
}

void print_rows(Unit *unit, size_t file) {
  Dwarf_Lines *table;
  Row row;
  for (size_t i = 0, count = rows_of(unit, &table); i < count; i++) {
    if (read_row(table, i, &row) && row.file == file) print_row(&row);
  }
}

// Compilers describe calls only in a function that they optimise.
static bool is_unoptimised(Unit *unit, uint64_t address) {
  Dwarf_Die chain[MAX_INLINE_DEPTH];
  return find_scopes(unit, address, chain) && !dwarf_hasattr(chain, DW_AT_call_all_calls) &&
         !dwarf_hasattr(chain, DW_AT_GNU_all_call_sites);
}

void print_merged_rows(Unit *unit) {
  Dwarf_Lines *table;
  Row row;
  for (size_t i = 0, count = rows_of(unit, &table); i < count; i++) {
    if (read_any_row(table, i, &row) && !row.line && !is_unoptimised(unit, row.start))
      print_row(&row);
  }
}

static const void *innermost_scope(Unit *unit, uint64_t address) {
  Dwarf_Die chain[MAX_INLINE_DEPTH];
  int count = find_scopes(unit, address, chain);
  return count ? chain[count - 1].addr : NULL;
}

void print_nearby_lines(Unit *unit, uint64_t address) {
  Dwarf_Lines *table;
  size_t count = rows_of(unit, &table), low = 0, high = count;
  while (low + 1 < high) {
    size_t middle = low + (high - low) / 2;
    Dwarf_Addr start = 0;
    dwarf_lineaddr(dwarf_onesrcline(table, middle), &start);
    *(start <= address ? &low : &high) = middle;
  }
  const void *scope = innermost_scope(unit, address);
  for (size_t step = 2; step < 2 * NEARBY_ROWS; step++) {
    size_t index = step % 2 ? low + step / 2 : low - step / 2;
    Row row;
    if (index >= count || !read_row(table, index, &row)) continue;
    if (innermost_scope(unit, row.start) != scope) continue;
    begin_record("line");
    put_path(unit, row.path);
    put_number(row.line);
    end_record();
  }
}
