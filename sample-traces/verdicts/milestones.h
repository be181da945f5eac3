// Ways for a thread to wait for another that no detector takes for synchronisation, and that do not
// depend on how fast either runs. Include it after verdict.h.
#include <glob.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/stat.h>

// The program aborts if the condition does not come true in about a minute.
#define AWAIT(condition) \
  for (int naps = 0; !(condition); naps++) REQUIRE(naps < 60000 && usleep(1000) == 0)

// The kernel keeps the count, as the offset of an empty file.
static int milestone_file;

__attribute__((constructor)) static void open_milestones(void) {
  milestone_file = memfd_create("milestones", 0);
}

static inline void pass_milestone(void) { REQUIRE(lseek(milestone_file, 1, SEEK_CUR) > 0); }

// Until all threads together have passed this many.
static inline void await_milestones(int count) {
  AWAIT(lseek(milestone_file, 0, SEEK_CUR) >= count);
}

// Until every other thread has ended, destructors and all.
static inline void await_being_alone(void) {
  struct stat tasks;
  AWAIT(stat("/proc/self/task", &tasks) == 0 && tasks.st_nlink == 3);
}

static inline int is_any_thread_in(long system_call) {
  glob_t files;
  int found = 0;
  REQUIRE(glob("/proc/self/task/*/syscall", 0, 0, &files) == 0);
  for (size_t i = 0; i < files.gl_pathc; i++) {
    FILE *file = fopen(files.gl_pathv[i], "r");
    long number;
    found |= file && fscanf(file, "%ld", &number) == 1 && number == system_call;
    if (file) fclose(file);
  }
  globfree(&files);
  return found;
}
