package dev.faultline.analyzer.record.ring;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.trace.codec.RawChunk;
import dev.faultline.trace.event.EventType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EncodersTest {
  @Test
  void deliversEachChunkWholeAndInOrderWhoeverEncodesIt() {
    Random random = new Random(1);
    List<Integer> given = new ArrayList<>();
    List<Integer> delivered = new ArrayList<>();
    RawChunk chunk = new RawChunk();
    try (Encoders encoders = new Encoders()) {
      for (int round = 0; round < 300; round++) {
        for (int events = random.nextInt(3000); events >= 0; events--) {
          chunk.addEvent(EventType.MAP, random.nextLong(), round, 0, 0);
        }
        given.add(chunk.weight());
        encoders.encode(
            chunk,
            random.nextBoolean(),
            (encoder, taken) -> {
              encoder.encode(taken);
              int weight = taken.weight();
              return () -> delivered.add(weight);
            });
        assertThat(chunk.weight()).isZero();
      }
      encoders.deliverAll();
    }
    assertThat(delivered).isEqualTo(given);
  }
}
