// SPDX-License-Identifier: GPL-2.0-or-later
// Answers requests on stdin until it closes. The one argument is the root of the debug files.
//
// A request ends with a NUL. Its reply is a list of records, one a line with tab-separated fields,
// and then an empty line. Numbers are hexadecimal. A request that fails has no records.
//
//   open PATH          file MODULE BUILD-ID SONAME EXECUTABLE ENTRY HAS-SYMTAB NEEDS-LIBRARIES
//                           LACKS-DEBUG-FILE HAS-DWARF TLS-SIZE TLS-ALIGNMENT
//                      section NAME ADDRESS SIZE OFFSET FLAGS
//                      copy ADDRESS SIZE NAME LIBRARY
//                      import SLOT NAME
//   dwarf MODULE       dwarf WHOLE ANY-CODE LACKS-SUPPLEMENT
//                                              (frames have positions only after this request)
//                      atomic NAME ADDRESS SIZE
//   variables MODULE   symbol NAME DEMANGLED ADDRESS SIZE BINDING OBJECT-FILE
//   functions MODULE   the same, with DEMANGLED empty
//   thread-locals MODULE       as for variables, with offsets for addresses
//   defines MODULE NAME...     defined NAME
//   frames MODULE ADDRESS...   at FRAME-REGISTER FRAME-OFFSET UNIT FUNCTION-START FUNCTION-END
//                              frame FUNCTION FILE LINE COLUMN   (innermost first)
//   unit MODULE UNIT           unit IS-C SOURCE-FILE INCOMPLETE PRODUCER
//                              folder PATH         (holds sources or headers of the unit)
//                              source PATH FILE    (has code in the unit)
//                              member NAME | pointer NAME | plain NAME
//   rows MODULE UNIT FILE      row START END LINE COLUMN
//   merged MODULE UNIT         the same, for optimised code without a line
//   nearby MODULE ADDRESS      line PATH LINE      (of the same function, the nearest first)
//   parameters MODULE ADDRESS  parameter FRAME NAME IS-MEMORY-ORDER CONSTANT
//   locals MODULE ADDRESS      local NAME TYPE START END IN-MEMORY REGISTER OFFSET
//   global MODULE ADDRESS      global NAME TYPE ADDRESS
//   type MODULE TYPE           type KIND QUALIFIER SIZE TARGET-TYPE
//                              member NAME OFFSET TYPE
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>

#include "symbolizer.h"

// A damaged file may send libdw or this program round in circles. Processor time is limited, so
// that a busy machine changes no answer.
enum { SECONDS_A_REQUEST = 5, BYTES_A_SECOND = 1 << 20, SECONDS_TO_OPEN = 120 };

static VECTOR(Module) modules;

// Once it has passed, SIGPROF ends the process.
static void allow_seconds(long seconds) {
  setitimer(ITIMER_PROF, &(struct itimerval){.it_value.tv_sec = seconds}, NULL);
}

static size_t bytes_of(Elf *elf) {
  size_t size = 0;
  if (elf) elf_rawfile(elf, &size);
  return size;
}

// The split parts are counted by their skeletons, as their size is not known in advance.
static long seconds_for(const Module *module, size_t request_bytes) {
  enum { SKELETON_FACTOR = 16, REQUEST_FACTOR = 256 };
  size_t bytes = SKELETON_FACTOR * bytes_of(module->debug) + REQUEST_FACTOR * request_bytes;
  return SECONDS_A_REQUEST + bytes / BYTES_A_SECOND;
}

static void open_module(const char *path, const char *debug_root) {
  allow_seconds(SECONDS_TO_OPEN);
  PUSH(modules, 0);
  Module *module = &modules.items[modules.count - 1];
  if (!open_files(module, path, debug_root)) {
    modules.count--;
    return;
  }
  allow_seconds(seconds_for(module, 0));
  module->unwind_table = dwarf_getcfi_elf(module->elf);
  load_symbols(module);
  begin_record("file");
  put_number(modules.count - 1);
  print_layout(module);
  print_relocations(module);
}

static void open_dwarf(Module *module, const char *debug_root) {
  module->dwarf = dwarf_begin_elf(module->debug, DWARF_C_READ, NULL);
  bool lacks_supplement = module->dwarf && !join_supplement(module, debug_root);
  bool whole = module->dwarf && load_units(module);
  begin_record("dwarf");
  put_number(whole);
  put_number(module->unit_ranges.count > 0);
  put_number(lacks_supplement);
  end_record();
  print_atomic_storage(module);
}

static void print_defined(const Module *module, char *names) {
  for (char *name; (name = strsep(&names, " "));) {
    for (size_t i = 0; *name && i < module->symbols.count; i++) {
      if (strcmp(module->symbols.items[i].name, name)) continue;
      begin_record("defined");
      put_text(name);
      end_record();
      break;
    }
  }
}

static void answer_about_address(Module *module, const char *verb, uint64_t address) {
  const Range *range = find_range(&module->unit_ranges, address);
  if (!range) return;
  Unit *unit = &module->units.items[range->index];
  if (!strcmp(verb, "nearby")) print_nearby_lines(unit, address);
  if (!strcmp(verb, "parameters")) print_parameters(unit, address);
  if (!strcmp(verb, "locals")) print_locals(unit, address);
}

static void answer(char *request, const char *debug_root) {
  const char *verb = strsep(&request, " ");
  if (!request) return;
  if (!strcmp(verb, "open")) {
    open_module(request, debug_root);
    return;
  }
  size_t index = strtoull(request, &request, 16);
  if (index >= modules.count) return;
  Module *module = &modules.items[index];
  allow_seconds(seconds_for(module, strlen(request)));
  char *rest;
  uint64_t number = strtoull(request, &rest, 16);
  if (!strcmp(verb, "dwarf")) {
    open_dwarf(module, debug_root);
  } else if (!strcmp(verb, "variables")) {
    print_symbols(module, STT_OBJECT);
  } else if (!strcmp(verb, "thread-locals")) {
    print_symbols(module, STT_TLS);
  } else if (!strcmp(verb, "functions")) {
    print_symbols(module, STT_FUNC);
  } else if (!strcmp(verb, "defines")) {
    print_defined(module, request);
  } else if (!strcmp(verb, "frames")) {
    for (char *end;; request = end) {
      uint64_t address = strtoull(request, &end, 16);
      if (end == request) break;
      print_frames(module, address);
    }
  } else if (!strcmp(verb, "unit")) {
    if (number < module->units.count) print_unit(&module->units.items[number]);
  } else if (!strcmp(verb, "rows")) {
    if (number < module->units.count)
      print_rows(&module->units.items[number], strtoull(rest, NULL, 16));
  } else if (!strcmp(verb, "merged")) {
    if (number < module->units.count) print_merged_rows(&module->units.items[number]);
  } else if (!strcmp(verb, "global")) {
    print_global(module, number);
  } else if (!strcmp(verb, "type")) {
    print_type(number);
  } else {
    answer_about_address(module, verb, number);
  }
}

int main(int argc, char **argv) {
  if (argc != 2) {
    fprintf(stderr, "usage: %s DEBUG-ROOT\n", argv[0]);
    return EXIT_FAILURE;
  }
  // These reach the whole process group, and an interrupted recording still needs its symbols.
  signal(SIGINT, SIG_IGN);
  signal(SIGQUIT, SIG_IGN);
  signal(SIGTERM, SIG_IGN);
  signal(SIGHUP, SIG_IGN);
  signal(SIGPROF, SIG_DFL);
  elf_version(EV_CURRENT);
  setvbuf(stdout, NULL, _IOFBF, 1 << 16);
  char *request = NULL;
  size_t capacity = 0;
  while (getdelim(&request, &capacity, '\0', stdin) > 0) {
    answer(request, argv[1]);
    end_record();
    if (fflush(stdout)) break;
  }
  free(request);
  return EXIT_SUCCESS;
}
