// SPDX-License-Identifier: Apache-2.0
#include "pages.h"

#include <stdlib.h>

// The pages of all threads' filters together, and the most for one.
enum { PAGES_IN_ALL = 1 << 14, MOST_PAGES = 1 << 11 };

static void add_pairs(Table *table, JNIEnv *env, jlongArray pairs) {
  for (jint at = 0, end = (*env)->GetArrayLength(env, pairs); at < end; at += 2) {
    jlong pair[2];
    (*env)->GetLongArrayRegion(env, pairs, at, 2, pair);
    *table_value(table, pair[0]) |= pair[1];
  }
}

void pages_create(Pages *pages, const Contention *contention, bool needs_shared, int live_threads) {
  int count = MOST_PAGES;
  while (count > 1 && (int64_t)count * live_threads > PAGES_IN_ALL) count /= 2;
  *pages = (Pages){.contention = contention,
                   .needs_shared = needs_shared,
                   .recent = zeroed(count, sizeof(Page)),
                   .mask = count - 1,
                   .generation = 1};
}

void pages_free(Pages *pages) {
  for (uint32_t i = 0; i <= pages->mask; i++) free(pages->recent[i].sent);
  free(pages->recent);
  table_free(&pages->contended);
}

void pages_begin_stretch(Pages *pages, JNIEnv *env, jlongArray contended) {
  table_clear(&pages->contended);
  add_pairs(&pages->contended, env, contended);
  pages_forget(pages);
}

void pages_load(Pages *pages, Page *page, uint64_t number) {
  page->number = number;
  page->generation = pages->generation;
  page->contended = table_get(&pages->contended, number) |
                    table_get(&pages->contention->always_contended, number);
  page->shared = pages->needs_shared ? table_get(&pages->contention->shared, number) : 0;
  page->sent_lines = 0;
  if (page->shared && !page->sent) page->sent = resized(NULL, PAGE_LINES - 1, sizeof *page->sent);
}

NATIVE(jlong, Contention, create)
(JNIEnv *env, UNUSED jclass class, jlongArray always_contended, jlongArray shared) {
  Contention *contention = zeroed(1, sizeof *contention);
  add_pairs(&contention->always_contended, env, always_contended);
  add_pairs(&contention->shared, env, shared);
  return (intptr_t)contention;
}

NATIVE(void, Contention, destroy)(UNUSED JNIEnv *env, UNUSED jclass class, jlong handle) {
  Contention *contention = (Contention *)(intptr_t)handle;
  table_free(&contention->always_contended);
  table_free(&contention->shared);
  free(contention);
}
