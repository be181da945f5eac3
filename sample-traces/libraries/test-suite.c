// build: gcc -O1 -g -pthread
// A test runner that starts itself once for each short test, as ctest would start a test binary.
#include <pthread.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static int total;
static void *add(void *arg) {
  pthread_mutex_lock(&mutex);
  total++;
  pthread_mutex_unlock(&mutex);
  return arg;
}
int main(int argc, char **argv) {
  if (argc == 1) {
    pthread_t t;
    pthread_create(&t, 0, add, 0);
    add(0);
    pthread_join(t, 0);
    return total != 2;
  }
  for (int i = 0; i < atoi(argv[1]); i++) {
    int status;
    if (!fork()) _exit(execl(argv[0], argv[0], (char *)0));
    if (wait(&status) < 0 || status) return 1;
  }
}
