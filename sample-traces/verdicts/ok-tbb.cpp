// oneTBB's loops, reductions and task groups, as Debian builds the library.
// build: g++ -O2 -g -pthread -Wl,--no-as-needed -ltbb
// build: clang++ -O0 -g -pthread -Wl,--no-as-needed -ltbb
// expect: no-race
// twin: hb every
#include "verdict.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_reduce.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include "milestones.h"

static volatile long cells[64], given[8], taken[8];

static void fill_and_sum() {
  tbb::parallel_for(0, 64, [](int i) {
    if (i % 8 == 0) linger();
    cells[i] = i;
  });
  auto add = [](tbb::blocked_range<int> range, long sum) {
    for (int i = range.begin(); i < range.end(); i++) sum += cells[i];
    return sum;
  };
  REQUIRE(tbb::parallel_reduce(tbb::blocked_range<int>(0, 64), 0L, add, std::plus<long>()) == 2016);
}

// Workers take every task, and their creator never looks into its own queue.
static void keep_workers_fed() {
  tbb::task_group group;
  for (int i = 0; i < 8; i++) {
    given[i] = i;
    group.run([i] {
      taken[i] = given[i];  // HERE
      pass_milestone();
    });
    await_milestones(i + 1);
    if (RACY) given[i] = 0;  // HERE
  }
  group.wait();
  REQUIRE(taken[7] == 7);
}

int main() {
  tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 3);
  tbb::task_arena(3).execute(keep_workers_fed);
  tbb::task_arena(3).execute(fill_and_sum);
}
