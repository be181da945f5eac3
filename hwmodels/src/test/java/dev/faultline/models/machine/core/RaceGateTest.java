package dev.faultline.models.machine.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.models.testing.TimedThread;
import dev.faultline.trace.event.AccessBatch;
import java.util.List;
import org.junit.jupiter.api.Test;

class RaceGateTest {
  /** Thread 1's first access follows thread 0's, which a scheme that waits may never let happen. */
  @Test
  void aThreadWaitsForTheRecordedOrderUntilTheGateGivesWay() {
    RaceGate gate =
        new RaceGate(
            new RecordedRaces(
                new WordSet(), List.of(new LongArrayList(), LongArrayList.from(0, 0, 0))));
    TimedThread second = new TimedThread(1, 1);
    AccessBatch batch = new AccessBatch(2);
    assertThat(gate.admit(second, batch, 0, 2)).isZero();
    assertThat(second.blocked).isTrue();

    assertThat(gate.giveWay()).isTrue();
    assertThat(second.blocked).isFalse();
    assertThat(gate.admit(second, batch, 0, 2)).isEqualTo(2);
    assertThat(gate.giveWay()).isFalse();
  }
}
