// SPDX-License-Identifier: Apache-2.0
// What one thread's filter knows of pages in the current stretch: their contended and shared lines,
// and the bytes of the shared ones that it has let through. It may forget, and then repeats itself.
#ifndef FAULTLINE_FILTER_PAGES_H
#define FAULTLINE_FILTER_PAGES_H

#include "blocks.h"

// Lines by page, for the whole trace.
typedef struct {
  Table always_contended, shared, partly_renewed;
} Contention;

typedef struct {
  uint64_t number, generation;
  uint64_t contended, shared, partly_renewed;
  uint64_t sent_lines;  // those for which `sent` means anything
  uint64_t (*sent)[2];  // each line's bytes, as read and as written
} Page;

typedef struct {
  const Contention *contention;
  bool needs_shared;
  bool sends_repeats;  // while the thread holds a lock, if a model follows critical sections
  uint64_t stretch;    // where the current one starts
  Table contended, contended_until;  // by page: its lines, and the start of their last stretch
  Page *recent;
  uint32_t mask;
  uint64_t generation;
} Pages;

void pages_create(Pages *pages, const Contention *contention, bool needs_shared, int live_threads);
void pages_free(Pages *pages);
void pages_begin_stretch(Pages *pages, JNIEnv *env, uint64_t start, jlongArray contended);
void pages_load(Pages *pages, Page *page, uint64_t number);

static inline void pages_forget(Pages *pages) { pages->generation++; }

static inline Page *pages_at(Pages *pages, uint64_t address) {
  uint64_t number = address >> PAGE_SHIFT;
  Page *page = &pages->recent[(number ^ number >> 11) & pages->mask];
  if (page->number != number || page->generation != pages->generation) {
    pages_load(pages, page, number);
  }
  return page;
}

// The bytes of the address's line that were sent. The line must be a shared one.
static inline uint64_t *page_sent(Page *page, uint64_t address, bool write) {
  unsigned line = line_in_page(address);
  if (!(page->sent_lines >> line & 1)) {
    page->sent_lines |= 1ULL << line;
    page->sent[line][0] = page->sent[line][1] = 0;
  }
  return &page->sent[line][write];
}

#endif
