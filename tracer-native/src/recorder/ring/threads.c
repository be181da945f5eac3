// SPDX-License-Identifier: GPL-2.0-or-later
#include "ring/threads.h"

#include "ring/ring.h"

typedef struct PointerEntry {
  struct PointerEntry *next;
  UWord pointer;
  UInt number;
} PointerEntry;

Thread *current;
Addr current_watched_sp = NO_WATCHED_SP;

static Thread *threads;
static UInt numbered, live;
static VgHashTable *numbers_by_pointer;

Thread *thread_of(ThreadId tid) { return &threads[tid]; }

UInt threads_live(void) { return live; }

UInt threads_born(void) { return numbered; }

void emit0(RecordKind kind) { ring_record(kind, 0); }

void emit1(RecordKind kind, ULong a) { ring_record(kind, 1)[0] = a; }

void emit2(RecordKind kind, ULong a, ULong b) {
  ULong *event = ring_record(kind, 2);
  event[0] = a;
  event[1] = b;
}

void emit3(RecordKind kind, ULong a, ULong b, ULong c) {
  ULong *event = ring_record(kind, 3);
  event[0] = a;
  event[1] = b;
  event[2] = c;
}

void emit4(RecordKind kind, ULong a, ULong b, ULong c, ULong d) {
  ULong *event = ring_record(kind, 4);
  event[0] = a;
  event[1] = b;
  event[2] = c;
  event[3] = d;
}

void emit_pending_send(void) {
  if (current && current->pending_send) {
    emit1(EVENT_SEND, current->pending_send);
    current->pending_send = 0;
  }
}

void emit_thread_name(Long number, Addr name) {
  ULong words[2] = {0};
  SizeT size = string_size(name, sizeof words);
  if (number < 0 || size == 0 || size > sizeof words) return;
  VG_(memcpy)(words, (const void *)name, size);
  emit3(EVENT_THREAD_NAME, number, words[0], words[1]);
}

void thread_set_pointer(Thread *thread, Addr pointer) {
  thread->pointer = pointer;
  if (!pointer) return;
  PointerEntry *entry = VG_(HT_lookup)(numbers_by_pointer, pointer);
  if (!entry) {
    entry = VG_(malloc)("faultline.pointer", sizeof *entry);
    entry->pointer = pointer;
    VG_(HT_add_node)(numbers_by_pointer, entry);
  }
  entry->number = thread->number;
}

Long thread_number_of(Addr pointer) {
  const PointerEntry *entry = VG_(HT_lookup)(numbers_by_pointer, pointer);
  return entry ? (Long)entry->number : -1;
}

Thread *thread_born(ThreadId tid, Addr pointer) {
  Thread *thread = &threads[tid];
  *thread = (Thread){.tid = tid,
                     .number = numbered++,
                     .watched_sp = NO_WATCHED_SP,
                     .calls = thread->calls,
                     .call_capacity = thread->call_capacity,
                     .stack_high = VG_(thread_get_stack_max)(tid) + 1};
  thread->stack_low = thread->stack_high - VG_(thread_get_stack_size)(tid);
  thread_set_pointer(thread, pointer);
  live++;
  return thread;
}

void thread_switch(ThreadId tid) {
  Thread *thread = &threads[tid];
  if (thread == current) return;
  emit_pending_send();
  if (numbered == 0) thread_born(tid, 0);
  current = thread;
  emit1(RECORD_SWITCH, thread->number);
  if (!thread->started) {
    thread->started = True;
    emit3(EVENT_START, thread->stack_low, thread->stack_high, thread->pointer);
  }
  current_watched_sp = thread->watched_sp;
}

void thread_ended(void) {
  current->exiting = False;
  current = NULL;
  live--;
}

void threads_after_fork(ThreadId tid) {
  Thread before = threads[tid];
  VG_(HT_destruct)(numbers_by_pointer, VG_(free));
  numbers_by_pointer = VG_(HT_construct)("faultline.pointers");
  numbered = live = 0;
  current = NULL;
  Thread *thread = thread_born(tid, before.pointer);
  thread->stack_low = before.stack_low;
  thread->stack_high = before.stack_high;
  thread_switch(tid);
}

void threads_init(void) {
  threads = VG_(calloc)("faultline.threads", VG_N_THREADS, sizeof *threads);
  numbers_by_pointer = VG_(HT_construct)("faultline.pointers");
}
