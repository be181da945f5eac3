// C11 atomics, reached in many ways, in a binary whose sources are not where it says.
// build: gcc -O0 -g -pthread -fdebug-prefix-map=/=/elsewhere/
// build: gcc -O2 -g -pthread -fdebug-prefix-map=/=/elsewhere/
// build: clang -O0 -g -pthread -fdebug-prefix-map=/=/elsewhere/
// build: clang -O2 -g -pthread -fdebug-prefix-map=/=/elsewhere/
// expect: no-race
#include "verdict.h"
// Keep this after verdict.h.
#include <stdatomic.h>

enum { COUNT = 4 };

struct node {
  long value;
};

struct slot {
  long value;
  atomic_uchar full;
};

struct mail {
  long letters[COUNT], parcels[COUNT], note;
  struct {
    atomic_size_t head;
  } ring;
  struct slot *slots;
  atomic_int *flags;
  _Atomic(struct node *) latest;
  _Atomic short done;
};

__attribute__((noinline)) static void raise_flag(atomic_int *flag) {
  atomic_store_explicit(flag, 1, memory_order_release);
}

static void *send(void *arg) {
  struct mail *mail = arg;
  for (int i = 0; i < COUNT; i++) {
    mail->letters[i] = i;
    atomic_store_explicit(&mail->ring.head, i + 1, memory_order_release);
  }
  for (int i = 0; i < COUNT; i++) {
    mail->slots[i].value = i;
    atomic_store_explicit(&mail->slots[i].full, 1, memory_order_release);
  }
  for (int i = 0; i < COUNT; i++) {
    mail->parcels[i] = i;
    raise_flag(mail->flags + i);
  }
  struct node *node = malloc(sizeof *node);
  node->value = 1;
  atomic_store_explicit(&mail->latest, node, memory_order_release);
  mail->note = 1;
  atomic_store_explicit(&((struct mail *)arg)->done, 1, memory_order_release);
  return 0;
}

static void *receive(void *arg) {
  struct mail *mail = arg;
  for (size_t i = 0; i < COUNT; i++) {
    while (atomic_load_explicit(&mail->ring.head, memory_order_acquire) <= i) sched_yield();
    REQUIRE(mail->letters[i] == (long)i);
  }
  for (struct slot *slot = mail->slots; slot < mail->slots + COUNT; slot++) {
    while (!atomic_load(&slot->full)) sched_yield();
    REQUIRE(slot->value < COUNT);
  }
  for (int i = 0; i < COUNT; i++) {
    while (!mail->flags[i]) sched_yield();
    REQUIRE(mail->parcels[i] == i);
  }
  struct node *node;
  while (!(node = atomic_load_explicit(&mail->latest, memory_order_acquire))) sched_yield();
  REQUIRE(node->value == 1);
  while (!mail->done) sched_yield();
  REQUIRE(mail->note == 1);
  return 0;
}

int main(void) {
  struct mail *mail = calloc(1, sizeof *mail);
  mail->slots = calloc(COUNT, sizeof *mail->slots);
  mail->flags = calloc(COUNT, sizeof *mail->flags);
  return run_pair(receive, send, mail);
}
