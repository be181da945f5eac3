package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.codec.RawChunk;
import org.junit.jupiter.api.Test;

class RingProtocolTest {
  /** These values pass from the ring into the trace as they are. */
  @Test
  void agreesWithTheTraceFormat() {
    assertThat(RawChunk.head(1, 0)).isEqualTo(1L << Protocol.BASE_COUNT_BITS);
    assertThat(Instruction.NO_FILE).isEqualTo(Protocol.NO_FILE);
    assertThat(Block.Access.CONSTANT).isEqualTo(Protocol.CONSTANT_BASE);
  }
}
