// Atomics too wide for one register, which libatomic implements, and an atomic shared_ptr.
// build: g++ -std=c++20 -O2 -g -pthread -Wl,--no-as-needed -latomic
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <atomic>
#include <memory>
#include <thread>

struct Tagged {
  volatile long *pointer;
  long tag;
};
struct Large {
  long words[5];
};
std::atomic<Tagged> tagged;
std::atomic<Large> large;
std::atomic<std::shared_ptr<long>> shared;
volatile long first, second;

int main() {
  std::jthread reader([] {
    while (!tagged.load().pointer) std::this_thread::yield();
    REQUIRE(*tagged.load().pointer);
    pass_milestone();
    while (!large.load().words[0]) std::this_thread::yield();
    if (RACY) await_milestones(2);
    REQUIRE(second);  // HERE
    while (!shared.load()) std::this_thread::yield();
    REQUIRE(*shared.load());
  });
  first = 1;
  tagged.store({&first, 1}, std::memory_order_release);
  await_milestones(1);
  second = 1;
  large.store({{1}});
  shared.store(std::make_shared<long>(1));
  if (RACY) second = 2;  // HERE
  pass_milestone();
}
