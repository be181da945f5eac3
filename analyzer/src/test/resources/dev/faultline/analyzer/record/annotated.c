// Two threads take a file lock, which only annotations make known. They race on one variable.
#include <fcntl.h>
#include <sys/file.h>
#include <valgrind/helgrind.h>

#include "common.h"

static volatile long accepted, ignored, guarded, racy;

static void *work(void *is_ignoring) {
  int file = open(".", O_RDONLY);
  if (is_ignoring) ANNOTATE_IGNORE_READS_BEGIN();
  for (int round = 0; round < 2000; round++) {
    accepted++;
    racy = round;
    if (!is_ignoring || ignored < 0) ignored = round;
    flock(file, LOCK_EX);
    ANNOTATE_RWLOCK_ACQUIRED(&guarded, 1);
    for (int i = 0; i < 50; i++) guarded++;
    ANNOTATE_RWLOCK_RELEASED(&guarded, 1);
    flock(file, LOCK_UN);
  }
  return NULL;
}

int main(void) {
  VALGRIND_HG_DISABLE_CHECKING(&accepted, sizeof accepted);
  pthread_t other = spawn(work, "ignoring");
  work(NULL);
  return pthread_join(other, NULL);
}
