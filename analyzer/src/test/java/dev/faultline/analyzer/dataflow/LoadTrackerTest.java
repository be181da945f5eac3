package dev.faultline.analyzer.dataflow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.Trace;
import dev.faultline.trace.event.LoadDependences;
import dev.faultline.trace.store.TraceStore;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class LoadTrackerTest {
  private static final int ACCESSES = 20_000;

  @Test
  void aWholeBlockDependsOnWhatItsSingleAccessesDo() {
    try (Trace trace =
        TraceStore.open(Workbench.ROOT.resolve("sample-traces/recorded/late-free-v2.trace"))) {
      BlockTable table = new BlockTable(trace.processes().get(0).program());
      Tracked whole = track(table, true);
      Tracked single = track(table, false);
      assertThat(whole.dependences.address).isEqualTo(single.dependences.address);
      assertThat(whole.dependences.data).isEqualTo(single.dependences.data);
      assertThat(whole.dependences.control).isEqualTo(single.dependences.control);
      assertThat(whole.dependences.lostSlots).isEqualTo(single.dependences.lostSlots);
      assertThat(Arrays.stream(whole.dependences.lostSlots).sum()).isPositive();
      assertThat(whole.bits).isEqualTo(single.bits);
      assertThat(Arrays.stream(whole.dependences.address).distinct()).hasSizeGreaterThan(20);
    }
  }

  private record Tracked(long[] bits, LoadDependences dependences) {}

  private static Tracked track(BlockTable table, boolean whole) {
    LoadTracker tracker = new LoadTracker(new BlockFlows(table));
    Tracked batch = new Tracked(new long[2 * ACCESSES], new LoadDependences(2 * ACCESSES));
    tracker.writeTo(new long[batch.bits.length], batch.bits, batch.dependences);
    Random random = new Random(1);
    int index = 0;
    while (index < ACCESSES) {
      int block = random.nextInt(table.program.blocks().size());
      if (whole) {
        tracker.wholeBlock(index, block);
      } else {
        for (int access = 0; access < table.accessCount(block); access++) {
          tracker.access(index + access, block, access);
        }
        tracker.leave(block);
      }
      index += table.accessCount(block);
    }
    return batch;
  }
}
