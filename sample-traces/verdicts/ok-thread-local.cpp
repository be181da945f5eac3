// Detached threads inherit stacks and thread-local objects, and run their destructors.
// build: g++ -std=c++20 -O2 -g -pthread
// expect: none
// twin: hb
#include "verdict.h"

#include "milestones.h"

#include <atomic>
#include <string>
#include <thread>

static std::atomic<int> ended;
static std::atomic<volatile long *> leaked;
static pthread_key_t key;
thread_local std::string name(50, 'x');
thread_local volatile long calls;

static void work() {
  calls = calls + name.size();
  pthread_setspecific(key, new long);
}

int main() {
  pthread_key_create(&key, [](void *value) { delete static_cast<long *>(value); });
  for (int i = 0; i < 12; i++) {
    std::thread([] {
      work();
      ended++;
    }).detach();
    await_being_alone();
  }
  std::jthread peer([] {
    while (!leaked) std::this_thread::yield();
    if (RACY) *leaked = 1;  // HERE
  });
  leaked = &calls;
  calls = 2;  // HERE
  peer.join();
  while (ended < 12) std::this_thread::yield();
}
