package dev.faultline.models.metadata.clock;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class VectorClockTest {
  private static final int THREADS = 300;

  @Test
  void sharedChunksBehaveLikePrivateArrays() {
    VectorClock[] clocks = Stream.generate(VectorClock::new).limit(4).toArray(VectorClock[]::new);
    long[][] plain = new long[clocks.length][THREADS];
    Random random = new Random(1);
    for (int step = 1; step < 5_000; step++) {
      int a = random.nextInt(clocks.length);
      int b = random.nextInt(clocks.length);
      int choice = random.nextInt(20);
      if (choice == 0) {
        clocks[a].clear();
        plain[a] = new long[THREADS];
      } else if (choice == 1) {
        clocks[a] = clocks[b].copy();
        plain[a] = plain[b].clone();
      } else if (choice < 8) {
        clocks[a].join(clocks[b]);
        for (int thread = 0; thread < THREADS; thread++) {
          plain[a][thread] = Math.max(plain[a][thread], plain[b][thread]);
        }
      } else {
        int thread = random.nextInt(THREADS);
        clocks[a].set(thread, step);
        plain[a][thread] = step;
      }
      for (int i = 0; i < clocks.length; i++) {
        assertThat(IntStream.range(0, THREADS).mapToLong(clocks[i]::get).toArray())
            .isEqualTo(plain[i]);
      }
    }
  }
}
