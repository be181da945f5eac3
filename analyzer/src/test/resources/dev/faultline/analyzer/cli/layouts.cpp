// Each kind of false sharing in C++. With CURES, a header holds the edits that the advice asks for.
#include <pthread.h>

#include <atomic>
#include <cstdlib>
#include <map>
#include <memory>
#include <thread>
#include <vector>

using Counter = std::atomic<int>;

#ifdef CURES
#include CURES
#define VALUE .value
constexpr int SPARE = 64 / sizeof(int);
#else
using ints_type = Counter;
using elements_type = Counter;
using objects_type = Counter;
using nodes_type = Counter;
using owned_type = Counter;
#define VALUE
#define stats_align
#define arrays_allocate(size) new int[(size) / sizeof(int)]
constexpr int SPARE = 0;
#endif

constexpr int THREADS = 4, ROUNDS = 2000, SHARE = 25;

struct Stats {
  Counter hits;
  stats_align Counter misses;
};

alignas(64) static ints_type ints[THREADS];
alignas(64) static pthread_barrier_t barrier;

#define REPEAT                    \
  pthread_barrier_wait(&barrier); \
  for (int round = 0; round < ROUNDS; round++)

// Keeps each case out of the others' lines.
static void gap() {
  [[maybe_unused]] void *volatile block = malloc(200);
}

int main() {
  std::vector<elements_type> elements(THREADS);
  gap();
  objects_type *objects[THREADS];
  for (auto &object : objects) object = new objects_type();
  gap();
  std::map<int, nodes_type> nodes;
  for (int id = 0; id < THREADS; id++) nodes[id];
  gap();
  std::shared_ptr<owned_type> owned = std::make_shared<owned_type>();
  gap();
  std::shared_ptr<Stats> stats = std::make_shared<Stats>();
  gap();
  volatile int *arrays[THREADS];
  for (auto &array : arrays) array = (int *)arrays_allocate(4 * sizeof(int));
  gap();
  std::vector<int> rows[THREADS];
  for (auto &row : rows) row.reserve(4 + SPARE), row.resize(4);
  gap();
  std::vector<int> grid(THREADS * (SHARE + SPARE));
  gap();

  auto work = [&](int id) {
    Stats *shared = stats.get();
    volatile int *row = rows[id].data();
    volatile int *share = &grid[id * (SHARE + SPARE)];
    REPEAT ints[id] VALUE++;
    REPEAT elements[id] VALUE++;
    REPEAT(*objects[id]) VALUE++;
    REPEAT nodes.find(id)->second VALUE++;
    REPEAT {
      if (id == 0) (*owned) VALUE++;
      if (id == 1) std::shared_ptr<owned_type> copy = owned;
    }
    REPEAT {
      if (id == 0) shared->hits++;
      if (id == 1) shared->misses++;
    }
    REPEAT arrays[id][round % 4] = round;
    REPEAT row[round % 4] = round;
    REPEAT for (int i = 0; i < SHARE; i++) share[i] = round;
  };
  pthread_barrier_init(&barrier, nullptr, THREADS);
  std::thread threads[THREADS];
  for (int id = 0; id < THREADS; id++) threads[id] = std::thread(work, id);
  for (auto &thread : threads) thread.join();
}
