// build: g++ -std=c++17 -O2 -g -pthread
// Boost.Asio thread_pool, strands and timers; Boost.Lockfree queue and spsc_queue. No sockets.
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <boost/lockfree/spsc_queue.hpp>
#include <cstdio>
#include <map>
#include <thread>
namespace asio = boost::asio;
struct Client : std::enable_shared_from_this<Client> {
  asio::strand<asio::io_context::executor_type> strand;
  asio::steady_timer timer;
  std::map<int, std::string> state;
  long bytes = 0, ticks = 0;
  int left;
  Client(asio::io_context &io, int n) : strand(asio::make_strand(io)), timer(strand), left(n) {}
  void step() {
    state[left % 64] = std::string(40, 'a' + left % 26);
    bytes += 40;
    if (--left > 0) asio::post(strand, [self = shared_from_this()] { self->step(); });
  }
  void tick() {
    timer.expires_after(std::chrono::milliseconds(1));
    timer.async_wait([self = shared_from_this()](auto) {
      self->ticks += self->state.size();
      if (self->left > 0) self->tick();
    });
  }
};
int main(int argc, char **argv) {
  int n = argc > 1 ? atoi(argv[1]) : 10000;
  asio::io_context io;
  std::vector<std::shared_ptr<Client>> all;
  for (int i = 0; i < 8; i++) {
    auto s = std::make_shared<Client>(io, n);
    all.push_back(s);
    asio::post(s->strand, [s] {
      s->tick();
      s->step();
    });
  }
  std::vector<std::thread> ts;
  for (int i = 0; i < 4; i++) ts.emplace_back([&] { io.run(); });
  for (auto &t : ts) t.join();
  boost::lockfree::spsc_queue<std::string *, boost::lockfree::capacity<256>> q;
  long got = 0;
  std::thread c([&] {
    for (int i = 0; i < n;) {
      std::string *s;
      if (q.pop(s)) {
        got += s->size();
        delete s;
        i++;
      } else
        std::this_thread::yield();
    }
  });
  for (int i = 0; i < n; i++) {
    auto *s = new std::string(30, 'x');
    while (!q.push(s)) std::this_thread::yield();
  }
  c.join();
  printf("%ld %ld\n", all[0]->bytes, got);
}
