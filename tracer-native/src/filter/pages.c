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
  table_free(&pages->contended_until);
}

void pages_begin_stretch(Pages *pages, JNIEnv *env, uint64_t start, jlongArray contended) {
  enum { PAGE, LINES, UNTIL, FIELDS };
  for (jint at = 0, end = (*env)->GetArrayLength(env, contended); at < end; at += FIELDS) {
    jlong fields[FIELDS];
    (*env)->GetLongArrayRegion(env, contended, at, FIELDS, fields);
    *table_value(&pages->contended, fields[PAGE]) = fields[LINES];
    *table_value(&pages->contended_until, fields[PAGE]) = fields[UNTIL];
  }
  pages->stretch = start;
  pages_forget(pages);
}

void pages_load(Pages *pages, Page *page, uint64_t number) {
  page->number = number;
  page->generation = pages->generation;
  page->contended = table_get(&pages->contention->always_contended, number);
  if (table_get(&pages->contended_until, number) >= pages->stretch) {
    page->contended |= table_get(&pages->contended, number);
  }
  page->partly_renewed = table_get(&pages->contention->partly_renewed, number);
  page->shared = pages->needs_shared ? table_get(&pages->contention->shared, number) : 0;
  page->sent_lines = 0;
  if (page->shared && !page->sent) page->sent = resized(NULL, PAGE_LINES - 1, sizeof *page->sent);
}

NATIVE(jlong, Contention, create)
(JNIEnv *env, UNUSED jclass class, jlongArray always_contended, jlongArray shared,
 jlongArray partly_renewed) {
  Contention *contention = zeroed(1, sizeof *contention);
  add_pairs(&contention->always_contended, env, always_contended);
  add_pairs(&contention->shared, env, shared);
  add_pairs(&contention->partly_renewed, env, partly_renewed);
  return (intptr_t)contention;
}

NATIVE(void, Contention, destroy)(UNUSED JNIEnv *env, UNUSED jclass class, jlong handle) {
  Contention *contention = (Contention *)(intptr_t)handle;
  table_free(&contention->always_contended);
  table_free(&contention->shared);
  table_free(&contention->partly_renewed);
  free(contention);
}
