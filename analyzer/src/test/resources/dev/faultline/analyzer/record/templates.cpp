template <typename T>
struct Box {};

template <typename T, int N>
struct Solver {
  __attribute__((noipa)) static void step() {}
};

int main() { Solver<Box<int>, 2>::step(); }
