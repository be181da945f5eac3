// SPDX-License-Identifier: GPL-2.0-or-later
#include "hooks/string_ranges.h"

#include "ring/threads.h"

#define UNBOUNDED (~0ULL)

// Reads the program's memory a character at a time. Another thread may have unmapped it.
typedef struct {
  Addr start;
  UInt width;
  Addr readable_end;
} Text;

static UInt character(Text *text, ULong index) {
  Addr at = text->start + index * text->width;
  if (at + text->width > text->readable_end) {
    if (!is_readable(at, text->width)) return 0;
    text->readable_end = VG_PGROUNDUP(at + text->width);
  }
  return text->width == 1 ? *(const UChar *)at : *(const UInt *)at;
}

static void emit_characters(const Text *text, ULong count) {
  if (count) emit2(EVENT_READ_RANGE, text->start, count * text->width);
}

// Characters up to and including the terminator, but no more than the bound.
static ULong extent(Text *text, ULong bound) {
  ULong count = 0;
  while (count < bound && character(text, count++)) continue;
  return count;
}

static ULong extent_through(const Text *text, Addr last) {
  return (last - text->start) / text->width + 1;
}

static UInt lower_case(UInt c) { return c - 'A' < 26 ? c + ('a' - 'A') : c; }

// A locale may fold more than ASCII, so a routine that found no difference read everything.
static ULong compared(Text *a, Text *b, ULong bound, StringShape shape, Bool equal) {
  if (equal) return shape == LIKE_MEMCMP ? bound : extent(a, bound);
  ULong count = 0;
  while (count < bound) {
    UInt x = character(a, count), y = character(b, count);
    count++;
    if (shape == LIKE_STRCASECMP ? lower_case(x) != lower_case(y) : x != y) break;
    if (!x && (shape != LIKE_MEMCMP || a->start + count * a->width > a->readable_end)) break;
  }
  return count;
}

static void emit_concatenation(Text *target, Text *source, ULong bound) {
  ULong read = extent(source, bound);
  ULong appended = read && !character(source, read - 1) ? read - 1 : read;
  ULong total = extent(target, UNBOUNDED);
  emit_characters(target, total > appended ? total - appended : 0);
  emit_characters(source, read);
}

void string_ranges_emit(const StringRoutine *routine, const ULong *arguments, ULong result) {
  UInt width = routine->character_bytes;
  ULong bound = routine->bound == NO_ARGUMENT ? UNBOUNDED : arguments[routine->bound - FIRST];
  Text a = {arguments[0], width, 0}, b = {arguments[1], width, 0};
  ULong count;
  switch (routine->shape) {
    case LIKE_STRLEN:
      emit_characters(&a, MIN(result + 1, bound));
      break;
    case LIKE_STRRCHR:
      emit_characters(&a, extent(&a, bound));
      break;
    case LIKE_STRCHR:
      emit_characters(&a, result ? extent_through(&a, result) : extent(&a, bound));
      break;
    case LIKE_MEMCHR:
      emit_characters(&a, result ? extent_through(&a, result) : bound);
      break;
    case LIKE_MEMRCHR:
      if (result) a.start = result;
      emit_characters(&a, arguments[0] + bound - a.start);
      break;
    case LIKE_STRCMP:
    case LIKE_STRCASECMP:
    case LIKE_MEMCMP:
      count = compared(&a, &b, bound, routine->shape, (Int)result == 0);
      emit_characters(&a, count);
      emit_characters(&b, count);
      break;
    case LIKE_STRCPY:
      emit_characters(&b, extent(&b, bound));
      break;
    case LIKE_STRCAT:
      emit_concatenation(&a, &b, bound);
      break;
    case LIKE_STRSPN:
      emit_characters(&a, result + 1);
      emit_characters(&b, extent(&b, UNBOUNDED));
      break;
    case LIKE_STRPBRK:
      emit_characters(&a, result ? extent_through(&a, result) : extent(&a, UNBOUNDED));
      emit_characters(&b, extent(&b, UNBOUNDED));
      break;
    case LIKE_STRSTR:
      count = extent(&b, UNBOUNDED);
      emit_characters(&a, result ? result - a.start + count - 1 : extent(&a, UNBOUNDED));
      emit_characters(&b, count);
      break;
    default:
      tl_assert2(False, "unknown shape of string routine");
  }
}
