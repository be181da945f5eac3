package dev.faultline.models.machine.core;

import static dev.faultline.models.machine.core.Pipeline.ticks;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BusTest {
  @Test
  void requestWaitsOnlyForThoseThatOverlapItInTime() {
    Bus bus = new Bus(2, 16, 32);
    assertThat(bus.book(ticks(100), 4)).isZero();
    assertThat(bus.book(ticks(102), 4)).isEqualTo(ticks(6));
    assertThat(bus.book(ticks(20), 4)).isZero();
    assertThat(bus.busyCycles()).isEqualTo(24);
  }

  @Test
  void agreesWithAPlainCalendar() {
    Random random = new Random(1);
    Bus bus = new Bus(1, 16, 32);
    BitSet taken = new BitSet();
    for (int step = 0; step < 100_000; step++) {
      int wanted = 4 * step + random.nextInt(300);
      int cycles = 1 + random.nextInt(6);
      int next = wanted;
      for (int n = 0; n < cycles; n++) {
        next = taken.nextClearBit(next) + 1;
        taken.set(next - 1);
      }
      assertThat(bus.book(ticks(wanted), cycles)).isEqualTo(ticks(next - cycles - wanted));
    }
  }
}
