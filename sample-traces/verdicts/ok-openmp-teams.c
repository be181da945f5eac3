// Teams, and the dependences of target constructs.
// build: gcc -O1 -g -fopenmp
// expect: no-race
// twin: hb every
#include "verdict.h"

#include <omp.h>

static volatile int shares[4], source, copy;

static void share_out_to_teams(void) {
#pragma omp teams num_teams(2)
  {
    volatile int own = omp_get_team_num();
#pragma omp parallel num_threads(2)
#pragma omp master
    shares[RACY ? 0 : own]++;  // HERE
  }
  shares[0] = shares[1];
}

static void depend_through_targets(void) {
#pragma omp parallel num_threads(2)
#pragma omp single
  {
#pragma omp task depend(out : source)
    source = 1;  // HERE
#if RACY
#pragma omp target update to(shares) depend(out : copy) nowait
#else
#pragma omp target update to(shares) depend(in : source) depend(out : copy) nowait
#endif
#pragma omp task depend(inout : copy)
    copy = source;  // HERE
#pragma omp target enter data map(to : shares) depend(in : copy)
    copy++;
  }
}

int main(void) {
  share_out_to_teams();
  depend_through_targets();
}
