// build: g++ -std=c++17 -O2 -g -pthread
// moodycamel: MPMC ConcurrentQueue and BlockingConcurrentQueue with heap payloads.
#include <concurrentqueue/blockingconcurrentqueue.h>
#include <cstdio>
#include <memory>
#include <string>
#include <thread>
#include <vector>
struct Job {
  int id;
  std::string text;
};
int main(int argc, char **argv) {
  int n = argc > 1 ? atoi(argv[1]) : 50000;
  moodycamel::BlockingConcurrentQueue<std::unique_ptr<Job>> q;
  std::atomic<long> sum{0};
  std::vector<std::thread> ts;
  for (int p = 0; p < 2; p++)
    ts.emplace_back([&] {
      for (int i = 0; i < n; i++) q.enqueue(std::make_unique<Job>(Job{i, std::string(32, 'j')}));
    });
  for (int c = 0; c < 2; c++)
    ts.emplace_back([&] {
      long s = 0;
      for (int i = 0; i < n; i++) {
        std::unique_ptr<Job> j;
        q.wait_dequeue(j);
        s += j->id + j->text[3];
      }
      sum += s;
    });
  for (auto &t : ts) t.join();
  printf("%ld\n", sum.load());
}
