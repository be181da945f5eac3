// Units of work that share what belongs to their thread, or what the runtime passes between them.
// build: g++ -O0 -g -fopenmp
// build: g++ -O2 -g -fopenmp
// build: clang++ -O0 -g -fopenmp
// build: clang++ -O2 -g -fopenmp
// expect: no-race
#include "verdict.h"

#include <errno.h>
#include <omp.h>

#include <list>
#include <vector>

#define TEAM _Pragma("omp parallel num_threads(3)")
#define ONE_OF_TEAM TEAM _Pragma("omp single")

static volatile long slots[3], results[40];
static thread_local volatile long visits;

static void slots_and_thread_locals() {
  TEAM {
    int self = omp_get_thread_num();
#pragma omp for schedule(dynamic)
    for (int i = 0; i < 12; i++) slots[self] = slots[self] + i;
  }
  ONE_OF_TEAM
  for (int i = 0; i < 6; i++) {
#pragma omp task
    slots[omp_get_thread_num()] = i;
#pragma omp task
    visits = visits + 1;
#pragma omp task
    errno = i;
  }
}

static void slots_that_threads_claim() {
  int next = 0;
  TEAM {
    int own;
#pragma omp atomic capture
    own = next++;
#pragma omp for schedule(dynamic)
    for (int i = 0; i < 12; i++) slots[own] = i;
  }
}

static void private_containers() {
  std::vector<int> all, scratch(4);
#pragma omp parallel num_threads(3) firstprivate(scratch)
  {
    std::vector<int> own;
#pragma omp for schedule(dynamic) nowait
    for (int i = 0; i < 30; i++) own.push_back(scratch[i % 4] += i);
#pragma omp critical
    all.insert(all.end(), own.begin(), own.end());
  }
  REQUIRE(all.size() == 30);
}

static void copies_and_reused_blocks() {
  ONE_OF_TEAM
  for (int i = 0; i < 20; i++) {
    std::vector<long> given(8, i);
#pragma omp task firstprivate(given)
    results[i] = std::vector<long>(given)[1] + given[2]++;
#pragma omp taskloop firstprivate(given) num_tasks(2) nogroup if (i % 2)
    for (int j = 0; j < 2; j++) given[j]++;
  }
}

static long fibonacci(int n) {
  long a, b;
  if (n < 2) return n;
#pragma omp task shared(a) untied
  a = fibonacci(n - 1);
#pragma omp task shared(b) if (n > 4)
  b = fibonacci(n - 2);
#pragma omp taskwait
  return a + b;
}

#pragma omp declare reduction(splice : std::list <long> : omp_out.splice(omp_out.end(), omp_in))

// libomp combines the values of more than four threads in a tree.
static void reductions() {
  std::list<long> all;
  long sum = 0, last = 0;
#pragma omp parallel num_threads(6)
  {
#pragma omp for reduction(splice : all) nowait
    for (int i = 0; i < 18; i++) all.push_back(i);
#pragma omp for schedule(guided) reduction(+ : sum) lastprivate(last)
    for (int i = 0; i < 18; i++) sum += last = i;
#pragma omp single
    {
#pragma omp taskloop reduction(+ : sum) num_tasks(6)
      for (int i = 0; i < 12; i++) sum += i;
#pragma omp taskgroup task_reduction(+ : sum)
      for (int i = 0; i < 6; i++) {
#pragma omp task in_reduction(+ : sum)
        sum += fibonacci(i + 3);
      }
    }
  }
  REQUIRE(all.size() == 18 && last == 17 && sum == 153 + 66 + 52);
}

static void broadcast_and_doacross() {
  TEAM {
    long *shared;
#pragma omp single copyprivate(shared)
    shared = new long(2);
#pragma omp for ordered(1) schedule(dynamic)
    for (int i = 1; i < 8; i++) {
#pragma omp ordered depend(sink : i - 1)
      results[i] = results[i - 1] + *shared;
#pragma omp ordered depend(source)
    }
#pragma omp single
    delete shared;
  }
}

static void nested_teams() {
  omp_set_max_active_levels(2);
#pragma omp parallel num_threads(2)
  {
    volatile long outer = 0;
#pragma omp for schedule(dynamic)
    for (int i = 0; i < 4; i++) {
      outer = i;
#pragma omp task
#pragma omp parallel for schedule(dynamic) num_threads(2)
      for (int j = 0; j < 4; j++) results[4 * i + j] = j;
#pragma omp taskwait
      outer = outer + results[4 * i];
    }
  }
}

int main() {
  slots_and_thread_locals();
  slots_that_threads_claim();
  private_containers();
  copies_and_reused_blocks();
  reductions();
  broadcast_and_doacross();
  nested_teams();
}
