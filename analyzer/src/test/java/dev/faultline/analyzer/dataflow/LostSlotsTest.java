package dev.faultline.analyzer.dataflow;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.faultline.trace.x86.Decoded;
import dev.faultline.trace.x86.Disassembler;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Blocks are given as machine code, and a cycle has four slots. */
class LostSlotsTest {
  private static final String ADDSD = "f20f58c1";
  private static final String MULSD = "f20f59c1";
  private static final String DIVSD = "f20f5ec1";
  private static final String IMUL = "480fafc1";
  private static final String ADD = "4801c8";
  private static final String CONSTANT = "b801000000";
  private static final String JE_FORWARD = "7410";
  private static final int RUNS = 20_000;

  /** Each instruction's access, if it has one, is to the same address. */
  private static BlockFlow block(long pc, String... instructions) {
    List<Operation> operations = new ArrayList<>();
    long at = pc;
    for (String hex : instructions) {
      Decoded decoded = Disassembler.decode(at, hex);
      operations.add(
          Operation.of(
              decoded,
              decoded.loads() ? 0 : Operation.NONE,
              decoded.stores() ? 0 : Operation.NONE));
      at = decoded.next();
    }
    return new BlockFlow(
        new long[0],
        new long[0],
        BlockFlow.Origin.NONE,
        0,
        operations.toArray(Operation[]::new),
        pc);
  }

  private static double cyclesOfEachRun(BlockFlow block) {
    LostSlots slots = new LostSlots();
    for (int run = 0; run < RUNS; run++) {
      slots.run(0, block);
    }
    return ((double) slots.take() / RUNS + block.operations().length) / 4;
  }

  @ParameterizedTest
  @CsvSource({
    ADD + ",1",
    IMUL + ",3",
    ADDSD + ",3",
    MULSD + ",5",
    DIVSD + ",20",
    CONSTANT + ",0.25"
  })
  void aChainTakesItsLatencyAndIndependentWorkOnlyItsSlots(String instruction, double cycles) {
    assertThat(cyclesOfEachRun(block(0, instruction))).isCloseTo(cycles, withinPercentage(1));
  }

  /** A load takes 2 cycles, the division 20 and the store 1. */
  @Test
  void aChainGoesOnThroughMemory() {
    assertThat(cyclesOfEachRun(block(0, "f20f1007", DIVSD, "f20f1107")))
        .isCloseTo(23, withinPercentage(1));
  }

  /** A miss costs the branch's own cycle and 12 more, less the slot that it had anyway. */
  @Test
  void onlyABranchWithoutAPatternIsMispredicted() {
    Random random = new Random(1);
    assertThat(cyclesLostAtEachBranch(run -> run % 3 == 0)).isLessThan(0.05);
    assertThat(cyclesLostAtEachBranch(run -> random.nextBoolean()))
        .isCloseTo(12.75 / 2, withinPercentage(5));
  }

  private static double cyclesLostAtEachBranch(IntPredicate taken) {
    BlockFlow branch = block(0x100, JE_FORWARD);
    List<BlockFlow> next = List.of(block(0x102, CONSTANT), block(0x112, CONSTANT));
    LostSlots slots = new LostSlots();
    int runs = 10 * RUNS;
    for (int run = 0; run < runs; run++) {
      int way = taken.test(run) ? 1 : 0;
      slots.run(2, branch);
      slots.run(way, next.get(way));
    }
    return slots.take() / 4.0 / runs;
  }

  @Test
  void samplesAgreeWithTimingEveryInstruction() {
    List<BlockFlow> blocks =
        List.of(
            block(0x100, MULSD, ADDSD, JE_FORWARD),
            block(0x10a, IMUL, ADD, ADD),
            block(0x200, DIVSD, CONSTANT),
            block(0x300, CONSTANT, CONSTANT, "0f57c0"));
    LostSlots sampled = new LostSlots();
    ReferenceCore every = new ReferenceCore();
    Random random = new Random(1);
    long lost = 0;
    for (int run = 0; run < 400_000; run++) {
      int block = random.nextInt(run < 200_000 ? 4 : 3);
      sampled.run(block, blocks.get(block));
      lost += every.run(blocks.get(block), sampled.addresses);
    }
    assertThat((long) sampled.take()).isPositive().isCloseTo(lost, withinPercentage(3));
  }
}
