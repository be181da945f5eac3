// libc keeps state of its own in many calls. It raises nothing, and it orders nothing.
// build: gcc -O2 -g -pthread
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static FILE *log_file;
volatile long calls;

static void goodbye(void) {}

static void *work(void *arg) {
  if (RACY && !arg) calls = 1;  // HERE
  if (arg) await_milestones(1);
  time_t now = 86400;
  struct tm parts;
  struct passwd user, *found;
  char text[1024], *copy;
  strftime(text, sizeof text, "%c %Z", localtime_r(&now, &parts));
  REQUIRE(asprintf(&copy, "%s %f %ld", text, strtod("1.5", 0), random()) > 0);
  fprintf(log_file, "%s %s\n", copy, strerror_r(2, text, sizeof text));
  free(copy);
  getpwuid_r(0, &user, text, sizeof text, &found);
  fclose(tmpfile());
  atexit(goodbye);
  pass_milestone();
  return arg && calls ? arg : 0;  // HERE
}

int main(void) {
  log_file = fopen("/dev/null", "w");
  pthread_t early = spawn(work, 0), late = spawn(work, &log_file);
  return pthread_join(early, 0) | pthread_join(late, 0) | fclose(log_file);
}
