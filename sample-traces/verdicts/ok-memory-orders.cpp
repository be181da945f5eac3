// Memory orders of std::atomic, whose functions are called at -O0 and inlined at -O2.
// build: g++ -O0 -g -pthread
// build: g++ -O2 -g -pthread
// build: clang++ -O0 -g -pthread
// build: clang++ -O2 -g -pthread
// expect: no-race
// twin: hb every
#include "verdict.h"
// Keep these after verdict.h.
#include <atomic>

#include "milestones.h"

struct Shared {
  long owner = 0, copy = 0;
  std::atomic<long> calls{0};
  std::atomic<bool> ready{false};
};

static void *first_caller(void *arg) {
  auto &shared = *static_cast<Shared *>(arg);
  shared.owner = 1;  // HERE
  shared.calls.fetch_add(1, std::memory_order_release);
  pass_milestone();
  return nullptr;
}

static void *second_caller(void *arg) {
  auto &shared = *static_cast<Shared *>(arg);
  await_milestones(1);
#if RACY
  shared.calls.fetch_add(1, std::memory_order_relaxed);
#else
  shared.calls++;
#endif
  shared.owner = 2;  // HERE
  return nullptr;
}

static void *publish(void *arg) {
  auto &shared = *static_cast<Shared *>(arg);
  shared.owner = 3;  // HERE
#if !RACY
  std::atomic_thread_fence(std::memory_order_release);
#endif
  shared.ready.store(true, std::memory_order_relaxed);
  return nullptr;
}

static void *subscribe(void *arg) {
  auto &shared = *static_cast<Shared *>(arg);
  while (!shared.ready.load(std::memory_order_relaxed)) sched_yield();
  std::atomic_thread_fence(std::memory_order_acquire);
  shared.copy = shared.owner;  // HERE
  return nullptr;
}

int main() {
#if RACY && __clang_major__ >= 16
  return 77;  // Its weak fences leave no trace, so every order in this file counts as strong.
#endif
  run_pair(first_caller, second_caller, new Shared);
  return run_pair(subscribe, publish, new Shared);
}
