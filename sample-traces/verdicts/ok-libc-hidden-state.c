// Functions of libc with hidden state need a lock, and so do their static results. Others do not.
// build: gcc -O0 -g -pthread -Wl,--no-as-needed -lm
// build: gcc -O2 -g -pthread -Wl,--no-as-needed -lm
// build: clang -O0 -g -pthread -Wl,--no-as-needed -lm
// build: clang -O2 -g -pthread -Wl,--no-as-needed -lm
// expect: no-race
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <locale.h>
#include <math.h>
#include <string.h>
#include <time.h>
#include <wchar.h>

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static const time_t moment = 86400;
volatile double argument = 2.5;

static void *use_safe_functions(void *arg) {
  mbstate_t own = {0};
  wchar_t wide;
  volatile long sum = rand() + strerror(2)[0] + setlocale(LC_ALL, 0)[0] +
                      mbrtowc(&wide, "a", 1, &own) + !getenv("PATH");
  return sum ? arg : 0;
}

static void *first(void *arg) {
  char words[] = "a b";
  volatile long sum = 0;
  pthread_mutex_lock(&guard);
  struct tm *parts = gmtime(&moment);
  if (RACY) pthread_mutex_unlock(&guard);
  sum += parts->tm_yday;         // HERE
  sum += strtok(words, " ")[0];  // HERE
  sum += lrand48();              // HERE
  sum += !getenv("COLOUR");      // HERE
  sum += lgamma(argument);       // HERE
  if (!RACY) pthread_mutex_unlock(&guard);
  pass_milestone();
  return arg;
}

static void *second(void *arg) {
  char words[] = "c d";
  await_milestones(1);
  pthread_mutex_lock(&guard);
  volatile long sum = 0;
  sum += ctime(&moment)[0];             // HERE
  sum += strtok(words, " ")[0];         // HERE
  sum += drand48();                     // HERE
  sum += setenv("COLOUR", "green", 1);  // HERE
  sum += lgamma(argument);              // HERE
  pthread_mutex_unlock(&guard);
  return arg;
}

int main(void) {
  tzset();
  return run_pair(use_safe_functions, use_safe_functions, 0) | run_pair(first, second, 0);
}
