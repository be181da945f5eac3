// SPDX-License-Identifier: GPL-2.0-or-later
// What a compilation unit says about itself as a whole.
#include "symbolizer.h"

void print_unit(Unit *unit) {
  begin_record("unit");
  put_number(is_c(unit));
  put_path(unit, dwarf_diename(&unit->root));
  put_number(unit->incomplete);
  Dwarf_Attribute producer;
  put_text(dwarf_formstring(dwarf_attr(&unit->root, DW_AT_producer, &producer)));
  end_record();
  Dwarf_Files *files;
  const char *const *folders;
  size_t count;
  if (!dwarf_getsrcfiles(&unit->skeleton, &files, NULL) &&
      !dwarf_getsrcdirs(files, &folders, &count)) {
    for (size_t i = 0; i < count; i++) {
      begin_record("folder");
      put_path(unit, folders[i]);
      end_record();
    }
  }
  print_files_with_code(unit);
  print_atomic_names(unit);
}
