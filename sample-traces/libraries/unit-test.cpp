// build: g++ -O1 -g -pthread -Wl,--whole-archive -lgtest_main -lgtest -Wl,--no-whole-archive
// One small GoogleTest case: nearly all of its cost is start-up.
#include <gtest/gtest.h>
#include <mutex>
#include <thread>
TEST(Account, CountsBothDeposits) {
  std::mutex mutex;
  long balance = 0;
  auto deposit = [&] {
    std::lock_guard lock(mutex);
    balance++;
  };
  std::thread other(deposit);
  deposit();
  other.join();
  EXPECT_EQ(balance, 2);
}
