package dev.faultline.trace.codec;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Frame;
import dev.faultline.trace.code.Gap;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.MappedFile;
import dev.faultline.trace.code.MemoryOrder;
import dev.faultline.trace.code.Owner;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class TableCodecTest {
  private static final InstructionFacts INLINED =
      new InstructionFacts(
          List.of(
              new Frame("load", "/usr/atomic", 7, 2, true), new Frame("größe", "a.c", 9, 0, false)),
          Owner.PROGRAM,
          Set.of(Hint.ATOMIC_HEADER, Hint.SPIN_READ),
          MemoryOrder.ACQUIRE,
          "box->full",
          Gap.NO_SOURCE);

  private static final Tables TABLES =
      new Tables(
          List.of(
              new MappedFile(
                  "/a b/app",
                  0x108000,
                  true,
                  new FileFacts(
                      "c0ffee",
                      false,
                      true,
                      true,
                      List.of(new FileFacts.Storage(0x4000, 64, Owner.LIBC)),
                      List.of(
                          new FileFacts.Symbol("x", 0x4010, 8), new FileFacts.Symbol("y", 8, 1)),
                      List.of(new FileFacts.Symbol("x.ready", 0x4014, 4))))),
          List.of(
              new Instruction(0x109000, 0, "8b07", INLINED),
              new Instruction(-4096, Instruction.NO_FILE, "", InstructionFacts.UNKNOWN),
              new Instruction(0x109002, 0, "c3", INLINED)),
          List.of(
              new Block(
                  List.of(2, 0),
                  1,
                  1,
                  List.of(
                      new Block.Access(0, 0, -8, 4, false, true),
                      new Block.Access(1, Block.Access.CONSTANT, 0x10c000, 576, true, false)),
                  Block.Exit.RETURN)));

  @Test
  void decodesWhatWasEncoded() {
    Tables decoded = new Tables();
    TableDecoder.decode(new ByteSource(TableEncoder.encode(TABLES)), decoded);

    assertThat(decoded).isEqualTo(TABLES);
  }

  @Test
  @Timeout(120)
  void anyBytesGiveSoundIndexesOrARefusal() {
    Random random = new Random(2);
    byte[] encoded = TableEncoder.encode(TABLES);
    int refused = 0;
    for (int trial = 0; trial < 10_000; trial++) {
      Tables decoded = new Tables();
      try {
        TableDecoder.decode(new ByteSource(ChunkCodecTest.mutateSection(encoded, random)), decoded);
      } catch (MalformedException e) {
        refused++;
      }
      assertThat(decoded.instructions()).allMatch(each -> each.file() < decoded.files().size());
      for (Block block : decoded.blocks()) {
        assertThat(block.instructions()).allMatch(index -> index < decoded.instructions().size());
        assertThat(block.accesses()).allMatch(access -> access.base() < block.baseCount());
      }
    }
    assertThat(refused).isBetween(1000, 9900);
  }
}
