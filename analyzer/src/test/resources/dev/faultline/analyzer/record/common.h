// What the recorder's test programs share.
#pragma once

#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

// Tells the test a value, as a line with a name and a hexadecimal number.
#define SHOW(name, value) dprintf(1, "%s %lx\n", name, (unsigned long)(value))

// Starts a part of the calling thread's stream that the test can find by its number.
#define PART(number) syscall(SYS_close, -(number))

static inline pthread_t spawn(void *(*body)(void *), void *argument) {
  pthread_t thread;
  if (pthread_create(&thread, NULL, body, argument) != 0) abort();
  return thread;
}
