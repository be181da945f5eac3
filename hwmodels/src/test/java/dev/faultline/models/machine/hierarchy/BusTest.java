package dev.faultline.models.machine.hierarchy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BusTest {
  @Test
  void requestWaitsOnlyForThoseThatOverlapItInTime() {
    Bus bus = new Bus(1, 2);
    assertThat(bus.book(100, 4)).isZero();
    assertThat(bus.book(102, 4)).isEqualTo(6);
    assertThat(bus.book(20, 4)).isZero();
    assertThat(bus.busyCycles()).isEqualTo(24);
  }

  @Test
  void aCycleMayHaveManySlots() {
    Bus bus = new Bus(64, 8);
    assertThat(bus.book(10, 80)).isZero();
    assertThat(bus.book(10, 8)).isEqualTo(10);
    assertThat(bus.book(21, 8)).isZero();
    assertThat(bus.busyCycles()).isEqualTo(12);
  }

  @Test
  void agreesWithAPlainCalendar() {
    Random random = new Random(1);
    Bus bus = new Bus(1, 1);
    BitSet taken = new BitSet();
    for (int step = 0; step < 100_000; step++) {
      int wanted = 4 * step + random.nextInt(300);
      int cycles = 1 + random.nextInt(6);
      int next = wanted;
      for (int n = 0; n < cycles; n++) {
        next = taken.nextClearBit(next) + 1;
        taken.set(next - 1);
      }
      assertThat(bus.book(wanted, cycles)).isEqualTo(next - cycles - wanted);
    }
  }
}
