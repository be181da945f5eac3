// Each kind of order that OpenMP gives to tasks, sections, single blocks and chunks. The twin goes
// without it, and then races whichever threads run them.
// build: gcc -O0 -g -fopenmp
// build: gcc -O2 -g -fopenmp
// build: clang -O0 -g -fopenmp
// build: clang -O2 -g -fopenmp
// expect: no-race
// twin: hb every
#include "verdict.h"

#include <omp.h>

#define TEAM _Pragma("omp parallel num_threads(3)")
#define ONE_OF_TEAM TEAM _Pragma("omp single")

#if RACY
#define UNLESS_RACY(directive)
#define CLAUSE_UNLESS_RACY(...)
#define NOWAIT_IF_RACY nowait
#else
#define UNLESS_RACY(directive) _Pragma(directive)
#define CLAUSE_UNLESS_RACY(...) __VA_ARGS__
#define NOWAIT_IF_RACY
#endif

volatile long cell[16], copy[16], sums[9];

static void dependence(void) {
  ONE_OF_TEAM {
#pragma omp task CLAUSE_UNLESS_RACY(depend(out : cell[0]))
    cell[0] = 1;  // HERE
#pragma omp task depend(in : cell[0])
    copy[0] = cell[0];  // HERE
  }
}

static void readers_are_not_ordered(void) {
  ONE_OF_TEAM {
#pragma omp task depend(in : cell[1])
    cell[1] = 1;  // HERE
#pragma omp task depend(in : cell[1]) CLAUSE_UNLESS_RACY(depend(out : cell[1]))
    copy[1] = cell[1];  // HERE
  }
}

static void taskwait(void) {
  ONE_OF_TEAM {
#pragma omp task
    cell[2] = 1;  // HERE
    UNLESS_RACY("omp taskwait")
    copy[2] = cell[2];  // HERE
  }
}

static void only_a_taskgroup_awaits_grandchildren(void) {
  ONE_OF_TEAM {
    UNLESS_RACY("omp taskgroup") {
#pragma omp task
      {
#pragma omp task
        cell[3] = 1;  // HERE
      }
    }
#pragma omp taskwait
    copy[3] = cell[3];  // HERE
  }
}

static void undeferred(void) {
  ONE_OF_TEAM {
#pragma omp task if (RACY)
    cell[4] = 1;        // HERE
    copy[4] = cell[4];  // HERE
  }
}

static void included(void) {
  ONE_OF_TEAM {
#pragma omp task final(!RACY)
    {
#pragma omp task
      cell[5] = 1;        // HERE
      copy[5] = cell[5];  // HERE
    }
  }
}

static void taskloop(void) {
  ONE_OF_TEAM {
#pragma omp taskloop num_tasks(4)
    for (int i = 0; i < 4; i++) {
      cell[RACY ? 6 : 6 + i] = i;  // HERE
    }
    copy[6] = cell[6] + cell[9];
  }
}

static void sections(void) {
#pragma omp parallel sections num_threads(3)
  {
#pragma omp section
    {
      UNLESS_RACY("omp critical")
      cell[10] = 1;  // HERE
    }
#pragma omp section
    {
      UNLESS_RACY("omp critical")
      copy[10] = cell[10];  // HERE
    }
  }
}

static void singles(void) {
  TEAM {
    // For this GCC asks which thread it is on, but the program learns nothing.
#pragma omp for
    for (int i = 0; i < 9; i++) sums[i] = 0;
#pragma omp single NOWAIT_IF_RACY
    cell[11] = 1;  // HERE
#pragma omp single
    copy[11] = cell[11];  // HERE
  }
}

static void ordered_chunks(void) {
#pragma omp parallel for schedule(dynamic) num_threads(3) CLAUSE_UNLESS_RACY(ordered)
  for (int i = 0; i < 8; i++) {
    UNLESS_RACY("omp ordered")
    sums[i + 1] = sums[i] + i;  // HERE
  }
}

static void locked_chunks(void) {
  omp_lock_t lock;
  omp_init_lock(&lock);
#pragma omp parallel for schedule(guided) num_threads(3)
  for (int i = 0; i < 8; i++) {
    if (!RACY) omp_set_lock(&lock);
    cell[12] = i;  // HERE
    if (!RACY) omp_unset_lock(&lock);
  }
  omp_destroy_lock(&lock);
}

static void task_at_a_barrier(void) {
  TEAM {
#pragma omp master
    {
#pragma omp task
      cell[13] = 1;  // HERE
      // The others run the task while they wait, and its creator arrives last.
      for (int i = 0; i < 10; i++) linger();
    }
    UNLESS_RACY("omp barrier")
#pragma omp master
    copy[13] = cell[13];  // HERE
  }
}

int main(void) {
  dependence();
  readers_are_not_ordered();
  taskwait();
  only_a_taskgroup_awaits_grandchildren();
  undeferred();
  included();
  taskloop();
  sections();
  singles();
  ordered_chunks();
  locked_chunks();
  task_at_a_barrier();
  return 0;
}
