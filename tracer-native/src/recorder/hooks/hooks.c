// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/hooks.h"

#include "ring/session.h"

enum { BUCKETS = 4096, MAX_NAME = 1024 };

static Hook *buckets[BUCKETS];
static XArray *source_named;  // of Hook *
static XArray *patterns;      // the same
static Bool limit_interest;
static const Hook *allocator_work, *cookie_callback;

static UInt bucket_of(const HChar *name, SizeT length) {
  UInt hash = 0;
  for (SizeT i = 0; i < length; i++) hash = hash * 31 + (UChar)name[i];
  return hash % BUCKETS;
}

static UInt take_number(HChar **text) { return VG_(strtoll10)(*text, text); }

static void add_hook(HChar *line, UInt rank) {
  Hook *hook = VG_(malloc)("faultline.hook", sizeof *hook);
  hook->code = take_number(&line);
  hook->role = take_number(&line);
  hook->scope = take_number(&line);
  hook->allocation = take_number(&line);
  hook->constant = take_number(&line);
  for (UInt i = 0; i < HOOK_ARGUMENTS; i++) hook->arguments[i] = take_number(&line);
  hook->result = take_number(&line);
  hook->convention = take_number(&line);
  hook->string.shape = take_number(&line);
  hook->string.character_bytes = take_number(&line);
  hook->string.bound = take_number(&line);
  tl_assert(*line == ' ');
  hook->name = line + 1;
  hook->rank = rank;
  Hook **bucket = &buckets[bucket_of(hook->name, VG_(strlen)(hook->name))];
  hook->next = *bucket;
  *bucket = hook;
  if (hook->scope == SCOPE_SOURCE_NAME) VG_(addToXA)(source_named, &hook);
  if (hook->scope == SCOPE_ANYWHERE && VG_(strchr)(hook->name, '*')) VG_(addToXA)(patterns, &hook);
  if (hook->allocation == ALLOCATOR_LATER_WORK) allocator_work = hook;
  if (hook->convention == COOKIE_CALLBACK) cookie_callback = hook;
  limit_interest |= hook_bounds_interest(hook);
}

void hooks_load(void) {
  source_named = VG_(newXA)(VG_(malloc), "faultline.names", VG_(free), sizeof(Hook *));
  patterns = VG_(newXA)(VG_(malloc), "faultline.patterns", VG_(free), sizeof(Hook *));
  Int fd = VG_(fd_open)(session_path("hooks"), VKI_O_RDONLY, 0);
  if (fd < 0) return;
  struct vg_stat status;
  Int size = VG_(fstat)(fd, &status) == 0 ? status.size : 0;
  HChar *text = VG_(calloc)("faultline.hooks", size + 1, 1);
  VG_(read)(fd, text, size);
  VG_(close)(fd);
  UInt rank = 0;
  for (HChar *end; (end = VG_(strchr)(text, '\n')); text = end + 1) {
    *end = 0;
    add_hook(text, rank++);
  }
}

Bool hooks_limit_interest(void) { return limit_interest; }

const Hook *hooks_allocator_work(void) { return allocator_work; }

const Hook *hooks_cookie_callback(void) { return cookie_callback; }

// Reduces "void ns::Box<int>::put[abi:cxx11](int) const" to "ns::Box::put". Returns False for what
// is only part of a function, or local to one.
static Bool reduce_signature(const HChar *signature, HChar *name) {
  static const HChar anonymous[] = "(anonymous namespace)::";
  SizeT length = 0;
  Int depth = 0;
  for (const HChar *at = signature; *at && length < MAX_NAME - 1; at++) {
    if (VG_(strncmp)(at, anonymous, sizeof anonymous - 1) == 0) {
      at += sizeof anonymous - 2;
    } else if (*at == '<' || *at == '[') {
      depth++;
    } else if (*at == '>' || *at == ']') {
      depth--;
    } else if (depth == 0 && *at == '(') {
      name[length] = 0;
      return !VG_(strstr)(at, ")::");
    } else if (depth == 0 && *at == ' ') {
      length = 0;
    } else if (depth == 0) {
      name[length++] = *at;
    }
  }
  return False;
}

static Bool names_cxx_function(const HChar *wanted, const HChar *symbol) {
  const HChar *colon = VG_(strrchr)(wanted, ':');
  if (!VG_(strstr)(symbol, colon ? colon + 1 : wanted)) return False;
  const HChar *signature;
  HChar name[MAX_NAME];
  VG_(demangle)(True, False, symbol, &signature);
  if (!reduce_signature(signature, name)) return False;
  // Outer namespaces may be left out.
  Long extra = (Long)VG_(strlen)(name) - (Long)VG_(strlen)(wanted);
  return extra >= 0 && VG_(strcmp)(name + extra, wanted) == 0 &&
         (extra == 0 || name[extra - 1] == ':');
}

// The compiler's copies of a function, such as f.constprop.0, may have lost or moved arguments.
static Bool suits_copy(const Hook *hook) {
  return hook->scope == SCOPE_SOURCE_NAME && hook->arguments[0] == NO_ARGUMENT;
}

static const Hook *first_pattern_for(const HChar *symbol) {
  for (Word i = 0; i < VG_(sizeXA)(patterns); i++) {
    const Hook *hook = *(Hook **)VG_(indexXA)(patterns, i);
    SizeT same = 0;
    while (hook->name[same] != '*' && hook->name[same] == symbol[same]) same++;
    if (hook->name[same] == '*') return hook;
  }
  return NULL;
}

void hooks_match(const HChar *symbol, void (*found)(const Hook *, void *), void *context) {
  SizeT length = 0;
  while (symbol[length] && symbol[length] != '@' && symbol[length] != '.') length++;
  const HChar *suffix = symbol + length;
  if (*suffix == '.' && (VG_(strstr)(suffix, ".cold") || VG_(strstr)(suffix, ".part"))) return;
  Bool copy = *suffix == '.' && (VG_(strstr)(suffix, ".isra") || VG_(strstr)(suffix, ".constprop"));

  const Hook *pattern = copy ? NULL : first_pattern_for(symbol);
  for (const Hook *hook = buckets[bucket_of(symbol, length)]; hook; hook = hook->next) {
    if (VG_(strncmp)(hook->name, symbol, length) == 0 && !hook->name[length] &&
        (!copy || suits_copy(hook))) {
      pattern = NULL;
      if (hook->role != ROLE_IGNORED) found(hook, context);
    }
  }
  if (pattern && pattern->role != ROLE_IGNORED) found(pattern, context);
  if (symbol[0] != '_' || symbol[1] != 'Z' || length >= MAX_NAME) return;
  for (Word i = 0; i < VG_(sizeXA)(source_named); i++) {
    const Hook *hook = *(Hook **)VG_(indexXA)(source_named, i);
    HChar mangled[MAX_NAME];
    VG_(memcpy)(mangled, symbol, length);
    mangled[length] = 0;
    if ((!copy || suits_copy(hook)) && names_cxx_function(hook->name, mangled))
      found(hook, context);
  }
}
