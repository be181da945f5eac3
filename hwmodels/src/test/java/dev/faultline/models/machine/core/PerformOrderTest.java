package dev.faultline.models.machine.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class PerformOrderTest implements PerformOrder.Performer {
  private static final int ACCESSES = 300;

  private final List<Access> performed = new ArrayList<>();

  @Override
  public void perform(Access access) {
    Access copy = new Access().copyFrom(access);
    copy.performCycle = access.performCycle;
    copy.outcome = access.outcome;
    performed.add(copy);
  }

  @Override
  public void performed(Access access) {
    assertThat(access.performed).isTrue();
  }

  @Test
  void scKeepsProgramOrder() {
    assertThat(reorderings(MemoryModel.SC)).isEmpty();
  }

  @Test
  void pcLetsLoadsPassOnlyStoresAndLoadsForwardedFromThem() {
    assertThat(reorderings(MemoryModel.PC)).containsOnly("r passes w", "r passes forwarded r");
  }

  @Test
  void rcReordersAllButAccessesToTheSameBytes() {
    assertThat(reorderings(MemoryModel.RC))
        .containsOnly(
            "r passes w",
            "r passes r",
            "w passes w",
            "w passes r",
            "r passes forwarded r",
            "w passes forwarded r",
            "r passes r of the same bytes, within a cycle");
  }

  private Set<String> reorderings(MemoryModel model) {
    Set<String> seen = new HashSet<>();
    for (int seed = 0; seed < 40; seed++) {
      run(model, seed);
      assertThat(performed).hasSize(ACCESSES);
      assertThat(performed).extracting(access -> access.performCycle).isSorted();
      for (int i = 0; i < ACCESSES; i++) {
        for (int j = i + 1; j < ACCESSES; j++) {
          if (performed.get(i).sequence > performed.get(j).sequence) {
            seen.add(describe(performed.get(i), performed.get(j)));
          }
        }
      }
    }
    return seen;
  }

  private static String describe(Access passing, Access passed) {
    String kinds = passing.isWrite() ? "w passes " : "r passes ";
    if (passing.touches(passed.address, passed.size())) {
      boolean together = passing.performCycle == passed.performCycle;
      return kinds
          + (passed.isWrite() ? "w" : "r")
          + " of the same bytes"
          + (together ? ", within a cycle" : "");
    }
    return kinds
        + (passed.has(Access.FORWARDED) ? "forwarded " : "")
        + (passed.isWrite() ? "w" : "r");
  }

  private void run(MemoryModel model, int seed) {
    performed.clear();
    Random random = new Random(seed);
    Pipeline pipeline =
        PipelineTest.pipeline(new CoreDesign(Machine.VULCAN, model, 2, 32, 8, 6, 40));
    PerformOrder order = new PerformOrder(model, this);
    AccessLog log = order.addCore();
    AccessBatch batch = new AccessBatch(ACCESSES);
    for (int n = 0; n < ACCESSES; n++) {
      long address = 0x1000 + 8L * (n / 4) + random.nextInt(24);
      int bits = (1 << random.nextInt(5)) | (random.nextInt(3) == 0 ? AccessBits.WRITE : 0);
      batch.address[n] = address;
      batch.bits[n] = bits;
      batch.instructions[n] = n;
      pipeline.execute(batch, n, pipeline.lookUp(batch, n));
      log.add(pipeline, 0, batch, n);
      if (random.nextInt(50) == 0) {
        order.performBefore(Core.cycles(pipeline.now()));
        log.keepFrom(log.performedPoint());
      }
    }
    order.performBefore(Long.MAX_VALUE);
  }
}
