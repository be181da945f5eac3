package dev.faultline.models.machine.core;

import static dev.faultline.models.machine.core.Core.cycles;
import static dev.faultline.models.machine.core.Core.ticks;
import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.LoadDependences;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** On Vulcan's machine a hit takes 2 cycles, an upgrade 38 and memory 500. */
class PipelineTest {
  private static final int READ = 4;
  private static final int WRITE = 4 | AccessBits.WRITE;

  static Pipeline pipeline(CoreDesign design) {

    Hierarchy hierarchy = new Hierarchy(design.machine());
    Pipeline pipeline =
        new Pipeline(
            design,
            AccessBits.LOCKED,
            0,
            hierarchy.core(0),
            hierarchy.requests(),
            new SharedOrder());
    pipeline.switchTo(0, 1);
    return pipeline;
  }

  private static Pipeline pipeline(MemoryModel model, int storeBuffer) {
    return pipeline(new CoreDesign(Machine.VULCAN, model, 1, 32, storeBuffer, 1, 0));
  }

  private static void execute(Pipeline pipeline, long instruction, long address, int bits) {
    int latency = pipeline.caches.access(address, AccessBits.size(bits), AccessBits.isWrite(bits));
    pipeline.execute(instruction, address, bits, latency, 0, 0);
  }

  private static long completes(Pipeline pipeline, long instruction, long address, int bits) {
    execute(pipeline, instruction, address, bits);
    return cycles(pipeline.completed());
  }

  @Test
  void missesOverlapWithinTheWindow() {
    Pipeline pipeline = pipeline(MemoryModel.RC, 8);
    assertThat(completes(pipeline, 0, 0x100, READ)).isEqualTo(500);
    assertThat(completes(pipeline, 31, 0x200, READ)).isEqualTo(531);
    assertThat(completes(pipeline, 32, 0x300, READ)).isEqualTo(1000);
  }

  @Test
  void slotsThatArithmeticLostHoldDispatch() {
    Pipeline pipeline = pipeline(MemoryModel.RC, 8);
    AccessBatch batch = new AccessBatch(1);
    batch.bits[0] = READ;
    batch.instructions[0] = 10;
    batch.dependences = new LoadDependences(1);
    batch.dependences.lostSlots[0] = 7 * LoadDependences.SLOTS_PER_CYCLE;
    pipeline.execute(batch, 0, pipeline.lookUp(batch, 0));
    assertThat(cycles(pipeline.issued())).isEqualTo(17);
  }

  @Test
  void loadWaitsForTheMissOnItsLine() {
    Pipeline pipeline = pipeline(MemoryModel.RC, 8);
    execute(pipeline, 0, 0x100, READ);
    assertThat(completes(pipeline, 1, 0x104, READ)).isEqualTo(500);
  }

  @Test
  void storesOverlapUnderRcAndQueueUnderPc() {
    Pipeline relaxed = pipeline(MemoryModel.RC, 8);
    execute(relaxed, 0, 0x100, WRITE);
    assertThat(completes(relaxed, 1, 0x200, WRITE)).isEqualTo(501);
    Pipeline ordered = pipeline(MemoryModel.PC, 8);
    execute(ordered, 0, 0x100, WRITE);
    assertThat(completes(ordered, 1, 0x200, WRITE)).isEqualTo(1000);
  }

  @Test
  void storesToOneLineShareAnEntry() {
    Pipeline pipeline = pipeline(MemoryModel.RC, 1);
    execute(pipeline, 0, 0x100, WRITE);
    assertThat(completes(pipeline, 1, 0x104, WRITE)).isEqualTo(500);
    assertThat(cycles(pipeline.retired())).isEqualTo(1);
    assertThat(completes(pipeline, 2, 0x200, WRITE)).isEqualTo(1000);
    assertThat(cycles(pipeline.retired())).isEqualTo(500);
  }

  @Test
  void loadIsForwardedExceptUnderSc() {
    for (MemoryModel model : MemoryModel.values()) {
      Pipeline pipeline = pipeline(model, 8);
      execute(pipeline, 0, 0x100, WRITE);
      assertThat(completes(pipeline, 1, 0x100, READ)).isEqualTo(model == MemoryModel.SC ? 502 : 3);
    }
  }

  @Test
  void lockedInstructionIsAFenceOnBothSides() {
    Pipeline pipeline = pipeline(MemoryModel.RC, 8);
    execute(pipeline, 0, 0x100, WRITE);
    assertThat(completes(pipeline, 1, 0x200, WRITE | AccessBits.LOCKED)).isEqualTo(1000);
    assertThat(completes(pipeline, 2, 0x100, READ)).isEqualTo(1002);
  }

  /** The twin keeps the dispatch and retirement of every instruction, under PC. */
  @Test
  void agreesWithAnInstructionByInstructionModel() {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed);
      int width = 1 << random.nextInt(3);
      int window = 1 + random.nextInt(40);
      int entries = 1 + random.nextInt(6);
      Pipeline pipeline =
          pipeline(new CoreDesign(Machine.VULCAN, MemoryModel.PC, width, window, entries, 1, 0));
      Hierarchy caches = new Hierarchy(Machine.VULCAN);
      long slot = Core.TICKS_PER_CYCLE / width;
      List<Long> retired = new ArrayList<>();
      List<Long> drained = new ArrayList<>();
      Map<Long, Long> arrives = new HashMap<>();
      long dispatch = -slot;
      long port = 0;
      for (int n = 0; n < 600; n++) {
        dispatch = Math.max(dispatch + slot, n < window ? 0 : retired.get(n - window));
        long retire = Math.max(dispatch, n == 0 ? 0 : retired.get(n - 1) + slot);
        if (random.nextInt(3) > 0) {
          long address = 32L * random.nextInt(1 + n / 10);
          boolean write = random.nextInt(3) == 0;
          long latency = ticks(caches.access(0, address, 4, write));
          long issue = Math.max(dispatch, port);
          port = issue + (write ? ticks(1) : ticks(1) / 2);
          long done;
          if (write) {
            int older = drained.size();
            long last = older == 0 ? 0 : drained.get(older - 1);
            retire = Math.max(retire, issue);
            retire = Math.max(retire, older < entries ? 0 : drained.get(older - entries));
            done = Math.max(retire + latency, last + (latency == ticks(2) ? ticks(1) : latency));
            drained.add(done);
          } else {
            done = Math.max(issue + latency, arrives.getOrDefault(address, 0L));
            arrives.put(address, latency > ticks(2) ? done : arrives.getOrDefault(address, 0L));
            retire = Math.max(retire, done);
          }
          execute(pipeline, n, address, write ? WRITE : READ);
          assertThat(new long[] {pipeline.issued(), pipeline.completed(), pipeline.retired()})
              .as("seed %d, instruction %d", seed, n)
              .containsExactly(issue, done, retire);
        }
        retired.add(retire);
      }
    }
  }
}
