// SPDX-License-Identifier: GPL-2.0-or-later
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "symbolizer.h"

extern char *__cxa_demangle(const char *name, char *buffer, size_t *length, int *status);

void *must_have(void *allocation) {
  if (!allocation) exit(EXIT_FAILURE);
  return allocation;
}

// The caller frees the result. A symbol version is dropped.
char *hexadecimal(const unsigned char *bytes, size_t length) {
  char *text = must_have(calloc(2 * length + 1, 1));
  for (size_t i = 0; i < length; i++) sprintf(text + 2 * i, "%02x", bytes[i]);
  return text;
}

char *demangle(const char *name) {
  char *bare = must_have(strndup(name, strcspn(name, "@")));
  char *demangled = strncmp(bare, "_Z", 2) ? NULL : __cxa_demangle(bare, NULL, NULL, NULL);
  if (!demangled) return bare;
  free(bare);
  return demangled;
}

bool write_all(int file, const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t count = write(file, (const char *)bytes + done, size - done);
    if (count <= 0) return false;
    done += count;
  }
  return true;
}

uint64_t attribute_number(Dwarf_Die *die, unsigned name) {
  Dwarf_Attribute attribute;
  Dwarf_Word value;
  return dwarf_formudata(dwarf_attr(die, name, &attribute), &value) ? 0 : value;
}

static int compare_ranges(const void *left, const void *right) {
  const Range *a = left, *b = right;
  if (a->low != b->low) return a->low < b->low ? -1 : 1;
  return (a->index > b->index) - (a->index < b->index);
}

void sort_ranges(Ranges *ranges) {
  if (ranges->count) qsort(ranges->items, ranges->count, sizeof(Range), compare_ranges);
}

const Range *find_range(const Ranges *ranges, uint64_t address) {
  size_t low = 0, high = ranges->count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    if (ranges->items[middle].low <= address) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low && address < ranges->items[low - 1].high ? &ranges->items[low - 1] : NULL;
}

void begin_record(const char *tag) { fputs_unlocked(tag, stdout); }

void put_text(const char *text) {
  putchar_unlocked('\t');
  for (; text && *text; text++) putchar_unlocked((unsigned char)*text < ' ' ? '?' : *text);
}

void put_name(const char *mangled) {
  char *name = demangle(mangled);
  put_text(name);
  free(name);
}

void put_number(uint64_t number) { printf("\t%" PRIx64, number); }

void end_record(void) { putchar_unlocked('\n'); }
