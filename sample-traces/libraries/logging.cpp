// build: g++ -std=c++17 -O2 -g -pthread -Wl,--no-as-needed -lspdlog -lfmt
// spdlog: async logger, rotating file sink, level changes from another thread.
#define SPDLOG_COMPILED_LIB
#define SPDLOG_FMT_EXTERNAL
#include <spdlog/async.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/spdlog.h>
#include <thread>
int main(int argc, char **argv) {
  int n = argc > 1 ? atoi(argv[1]) : 20000;
  spdlog::init_thread_pool(1024, 2);
  auto a = spdlog::basic_logger_mt<spdlog::async_factory>("a", "../sample-traces/target/spd-a.log",
                                                          true);
  auto s = spdlog::basic_logger_mt("s", "../sample-traces/target/spd-s.log", true);
  spdlog::flush_every(std::chrono::seconds(1));
  std::vector<std::thread> ts;
  for (int t = 0; t < 4; t++)
    ts.emplace_back([&, t] {
      for (int i = 0; i < n; i++) {
        a->info("thread {} item {} {:.2f}", t, i, i / 3.0);
        if (i % 8 == 0) spdlog::get("s")->warn("sync {}", i);
      }
    });
  for (int i = 0; i < 100; i++) s->set_level(i % 2 ? spdlog::level::info : spdlog::level::debug);
  for (auto &t : ts) t.join();
  spdlog::shutdown();
}
