// One thread fills a table and spins, with its region open. A second reads the table meanwhile, and
// a third ends the spin much later.
#include <pthread.h>
#include <semaphore.h>

enum { WORDS = 20000 };
static volatile long table[WORDS], sum, work, go;
static sem_t progress;

static void *fill(void *arg) {
  for (int i = 0; i < WORDS; i++) table[i] = i;
  while (!go) {
  }
  return arg;
}

static void *add_up(void *arg) {
  for (int i = 0; i < 8 * WORDS; i++) sum += i < 4 * WORDS ? 1 : table[i / 4 - WORDS];
  return arg;
}

int main(void) {
  pthread_t filler, adder;
  sem_init(&progress, 0, 0);
  pthread_create(&filler, 0, fill, 0);
  pthread_create(&adder, 0, add_up, 0);
  for (int i = 0; i < 100 * WORDS; i++) work = i;
  sem_post(&progress);
  go = 1;
  return pthread_join(filler, 0) | pthread_join(adder, 0);
}
