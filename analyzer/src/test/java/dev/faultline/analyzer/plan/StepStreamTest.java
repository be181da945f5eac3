package dev.faultline.analyzer.plan;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StepStreamTest {
  @Test
  void stepsComeBackFromMemoryAndFromTheScratchFile() {
    try (StepStore store = new StepStore(40_000)) {
      StepStream stream = new StepStream(store);
      for (long i = 0; i < 50_000; i++) {
        stream.add(i * i, Step.AWAIT, i, Long.MIN_VALUE + i, Step.RECORDED_ORDER);
      }
      stream.flush();
      StepStream.Reader reader = stream.reader();
      for (long i = 0; i < 50_000; i++, reader.next()) {
        assertThat(
                new long[] {
                  reader.position,
                  reader.argument(Argument.THREAD),
                  reader.argument(Argument.MARK),
                  reader.argument(Argument.REASON)
                })
            .containsExactly(i * i, i, Long.MIN_VALUE + i, Step.RECORDED_ORDER);
      }
      assertThat(reader.position).isEqualTo(StepStream.Reader.END);
    }
  }
}
