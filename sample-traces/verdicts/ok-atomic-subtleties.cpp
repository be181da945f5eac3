// Writes that change nothing, moves in assembly, and wait and notify.
// build: g++ -std=c++20 -O2 -g -pthread -fno-lifetime-dse -fno-devirtualize
// expect: no-race
// twin: hb every
#include "verdict.h"

#include "milestones.h"

#include <atomic>
#include <sys/syscall.h>
#include <thread>

static thread_local volatile long seen;

// The most derived destructor stores the table pointer that is there already. Its base's changes
// it.
struct Task {
  std::thread thread;
  virtual void run() {}
  [[gnu::noinline]] void finish() { thread.join(); }
  virtual ~Task() {  // HERE
    if (RACY) finish();
  }
};

struct Chore : Task {
  void run() override { pass_milestone(); }
  ~Chore() override {
    await_milestones(1);
    if (!RACY) finish();
  }
};

static void destroy_while_running() {
  Task *task = new Chore;
  task->thread = std::thread([task] { task->run(); });  // HERE
  delete task;
}

// A compare-exchange that fails only reads, and has its second order.
#define RELAXED __ATOMIC_RELAXED
static int word, letter;
static std::atomic<int> stage;

static void fail_to_exchange() {
  std::thread rival([] {
    int expected = RACY ? 0 : 1;
    __atomic_compare_exchange_n(&word, &expected, 2, false, RELAXED, RELAXED);  // HERE
    letter = 1;                                                                 // HERE
    stage.store(1, std::memory_order_release);
    pass_milestone();
  });
  await_milestones(2);
  int expected = 0;
#if RACY
  stage.compare_exchange_strong(expected, 2, std::memory_order_acq_rel, std::memory_order_relaxed);
#else
  stage.compare_exchange_strong(expected, 2, std::memory_order_acq_rel, std::memory_order_acquire);
#endif
  seen = letter;  // HERE
  seen = word;    // HERE
  rival.join();
}

#define PUBLISH(pointer, value) \
  asm volatile("movq %1, (%0)" : : "r"(pointer), "r"(value) : "memory")

static long mailbox, parcel;

static void move_in_assembly() {
  std::thread sender([] {
    if (!RACY) parcel = 1;
    PUBLISH(&mailbox, 1L);
    if (RACY) parcel = 1;  // HERE
  });
  for (long full = 0; !full; sched_yield()) {
    __asm__ __volatile__("movq %1, %0" : "=r"(full) : "m"(mailbox) : "memory");
  }
  seen = parcel;  // HERE
  sender.join();
}

// An int is its own futex word. Other sizes wait on a counter of the library's.
template <class Flag>
static void wait_and_notify(int &note) {
  static std::atomic<Flag> flag;
  std::thread notifier([&note] {
    AWAIT(is_any_thread_in(SYS_futex));
    note = 1;  // HERE
#if RACY
    flag.store(1, std::memory_order_relaxed);
#else
    flag.store(1, std::memory_order_release);
#endif
    flag.notify_one();
  });
  flag.wait(0, std::memory_order_acquire);
  seen = note;  // HERE
  notifier.join();
}

int main() {
  static int notes[2];
  destroy_while_running();
  fail_to_exchange();
  move_in_assembly();
  wait_and_notify<int>(notes[0]);
  wait_and_notify<long>(notes[1]);
}
