// Many parallel regions, whose loops hand an array on. Only `racy` is left unordered.
enum { REGIONS = 2000, CELLS = 256 };

static volatile long cells[CELLS], racy;

int main(void) {
  for (int region = 0; region < REGIONS; region++) {
#pragma omp parallel num_threads(3)
    {
#pragma omp for schedule(dynamic, 32)
      for (int i = 0; i < CELLS; i++) cells[i]++;
      racy = 1;
#pragma omp for
      for (int i = 0; i < CELLS; i++) cells[CELLS - 1 - i]++;
    }
  }
}
