// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/modules.h"

#include <elf.h>

#include "hooks/elf_file.h"
#include "ring/ring.h"

typedef struct Module {
  struct Module *next;
  Addr low, high;  // of its code
  Addr bias;
  Int file;
  HChar *path;
  Bool c_library, runs_tasks, has_cxx, is_main;
  UInt name_hash;
  VgHashTable *entries;
} Module;

typedef struct {
  Module *module;
  Addr pc;
  Bool indirect;
} Match;

static Module *modules;
static Int announced;
static Addr program_entry, loader_bias;
static UInt program_hash;

// A symbol's name settles nothing about a function that a program wrote for itself: the program's
// sem_wait may take other arguments than the C library's.
static void note_c_library(const HChar *name, Addr address UNUSED, Bool indirect UNUSED,
                           void *module) {
  // One for each part: libc or libpthread, libdl, libm and libcrypt.
  static const HChar *const telltales[] = {"pthread_mutex_unlock", "dlsym", "lgammal_r",
                                           "crypt_gensalt_rn"};
  for (UInt i = 0; i < sizeof telltales / sizeof *telltales; i++) {
    ((Module *)module)->c_library |= VG_(strcmp)(name, telltales[i]) == 0;
  }
}

static void add_entry(const Hook *hook, void *context) {
  const Match *match = context;
  if (hook->scope == SCOPE_C_LIBRARY && !match->module->c_library) return;
  match->module->runs_tasks |= hook->role == ROLE_TASKING;
  HookedEntry *entry = VG_(HT_lookup)(match->module->entries, match->pc);
  if (!entry) {
    entry = VG_(calloc)("faultline.entry", 1, sizeof *entry);
    entry->pc = match->pc;
    VG_(HT_add_node)(match->module->entries, entry);
  }
  entry->is_switch_point |=
      hook->role == ROLE_SYNCHRONISING_CALL || (hook->role == ROLE_SWITCH_POINT && hook->constant);
  entry->is_programs_switch_point |= hook->role == ROLE_SWITCH_POINT;
  if (hook->role == ROLE_SWITCH_POINT) return;
  const Hook **slot = match->indirect              ? &entry->resolves
                      : hook_bounds_interest(hook) ? &entry->interest
                                                   : &entry->call;
  if (!*slot || hook->rank < (*slot)->rank) *slot = hook;
}

static void match_function(const HChar *name, Addr address, Bool indirect, void *context) {
  Module *module = context;
  Match match = {module, address + module->bias, indirect};
  module->has_cxx |= name[0] == '_' && name[1] == 'Z';
  hooks_match(name, add_entry, &match);
}

static void announce(Module *module) {
  module->file = announced++;
  ring_text(RECORD_FILE, module->bias, module->is_main, module->path, VG_(strlen)(module->path));
}

static void find_entries(Module *module, const ElfImage *file) {
  static HChar debug_path[ELF_MAX_PATH];
  ElfImage debug;
  Bool separate = elf_open_debug_file(file, module->path, "/usr/lib/debug", &debug, debug_path);
  elf_visit_functions(file, note_c_library, module);
  if (separate && !module->c_library) elf_visit_functions(&debug, note_c_library, module);
  elf_visit_functions(file, match_function, module);
  if (separate) {
    elf_visit_functions(&debug, match_function, module);
    elf_close(&debug);
  }
}

static UInt hash_of_name(const HChar *path) {
  UInt hash = 2166136261U;
  for (const HChar *at = VG_(basename)(path); *at; at++) hash = (hash ^ (UChar)*at) * 16777619;
  return hash & SITE_FILE_MASK;
}

static Module *load(Addr pc) {
  const NSegment *mapping = VG_(am_find_nsegment)(pc);
  if (!mapping || mapping->kind != SkFileC || !VG_(am_get_filename)(mapping)) return NULL;

  // Mapping the file moves Valgrind's segment table, so take what is needed first.
  ULong offset = mapping->offset + (pc - mapping->start);
  Module *module = VG_(malloc)("faultline.module", sizeof *module);
  mapping = VG_(am_find_nsegment)(pc);
  *module = (Module){.low = mapping->start, .high = mapping->end + 1, .file = NO_FILE};
  module->path = VG_(strdup)("faultline.path", VG_(am_get_filename)(mapping));
  module->entries = VG_(HT_construct)("faultline.entries");

  ElfImage file;
  if (elf_open(&file, module->path)) {
    Addr low, high, address;
    if (elf_find_code(&file, offset, &low, &high, &address)) {
      module->bias = pc - address;
      module->low = low + module->bias;
      module->high = high + module->bias;
      module->is_main = program_entry >= module->low && program_entry < module->high;
      module->name_hash = hash_of_name(module->path);
      announce(module);
      find_entries(module, &file);
    }
    elf_close(&file);
  }
  module->next = modules;
  return modules = module;
}

static Module *module_of(Addr pc) {
  for (Module **link = &modules, *module; (module = *link); link = &module->next) {
    if (pc >= module->low && pc < module->high) {
      *link = module->next;
      module->next = modules;
      return modules = module;
    }
  }
  return load(pc);
}

Int module_file_of(Addr pc) {
  const Module *module = module_of(pc);
  return module ? module->file : NO_FILE;
}

Bool module_is_libc(Addr pc) {
  const Module *module = module_of(pc);
  return module && module->c_library;
}

Bool module_is_runtime(Addr pc) {
  const Module *module = module_of(pc);
  return module && !module->is_main && (module->c_library || module->bias == loader_bias);
}

static ULong file_of_sites(const Module *module) {
  return module->is_main ? SITE_MAIN_PROGRAM : module->name_hash;
}

ULong module_site_of(Addr pc) {
  const Module *module = module_of(pc);
  Addr offset = (pc - (module ? module->bias : 0)) & ((1ULL << SITE_SPLIT_BIT) - 1);
  return (module ? file_of_sites(module) << SITE_FILE_SHIFT : 0) | offset;
}

Addr module_address_of(ULong site) {
  for (const Module *module = modules; module; module = module->next) {
    Addr pc = module->bias + (site & ((1ULL << SITE_SPLIT_BIT) - 1));
    if (file_of_sites(module) == site >> SITE_FILE_SHIFT && pc >= module->low && pc < module->high)
      return pc;
  }
  return 0;
}

Addr modules_program_entry(void) { return program_entry; }

UInt modules_program_hash(void) { return program_hash; }

Bool module_has_cxx(Addr pc) {
  const Module *module = module_of(pc);
  return module && module->has_cxx;
}

const HookedEntry *module_entry_at(Addr pc) {
  const Module *module = module_of(pc);
  return module ? VG_(HT_lookup)(module->entries, pc) : NULL;
}

Bool module_runs_tasks(Addr pc) {
  const Module *module = module_of(pc);
  return module && module->runs_tasks;
}

void module_hook_resolved(Addr pc, const Hook *hook) {
  Match match = {module_of(pc), pc, False};
  if (match.module) add_entry(hook, &match);
}

void modules_unmapped(Addr start, SizeT length) {
  for (Module **link = &modules, *module; (module = *link);) {
    // Valgrind keeps the translations of pages that stay, and they point to their entries.
    if (start <= module->low && module->high <= start + length) {
      *link = module->next;
      VG_(HT_destruct)(module->entries, VG_(free));
      VG_(free)(module->path);
      VG_(free)(module);
    } else {
      link = &module->next;
    }
  }
}

void modules_init(void) {
  HChar **environment = VG_(client_envp);
  while (*environment) environment++;
  for (const Elf64_auxv_t *aux = (void *)(environment + 1); aux->a_type != AT_NULL; aux++) {
    if (aux->a_type == AT_ENTRY) program_entry = aux->a_un.a_val;
    if (aux->a_type == AT_BASE) loader_bias = aux->a_un.a_val;
  }
  const Module *program = module_of(program_entry);
  program_hash = program ? program->name_hash : 0;
}

void modules_after_fork(void) {
  announced = 0;
  for (Module *module = modules; module; module = module->next) {
    if (module->file != NO_FILE) announce(module);
  }
}
