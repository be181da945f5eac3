/* A receiver spins on a volatile flag and then reads a letter. Under rc that read can pass the
 * spin, so Vulcan raises even with -DWRITER_FENCED. Under pc, or with -DFENCED, it is silent. */
#include <pthread.h>
#include <stdio.h>

#include "fence.h"

enum { LETTERS = 200, LINE_BYTES = 64, PAUSE = 3000 };

static struct {
  _Alignas(LINE_BYTES) long letter;
  _Alignas(LINE_BYTES) volatile int posted;
} boxes[LETTERS];

static void *receive(void *unused) {
  long sum = 0;
  for (int i = 0; i < LETTERS; i++) {
    while (!boxes[i].posted) {
    }
    FENCE();
    sum += boxes[i].letter;
  }
  printf("sum %ld\n", sum);
  return unused;
}

int main(void) {
  pthread_t receiver;
  pthread_create(&receiver, NULL, receive, NULL);
  for (int i = 0; i < LETTERS; i++) {
    for (int pause = 0; pause < PAUSE; pause++) {
      NO_FENCE();
    }
    boxes[i].letter = i + 1;
    WRITER_FENCE();
    boxes[i].posted = 1;
  }
  pthread_join(receiver, NULL);
  return 0;
}
