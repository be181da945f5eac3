package dev.faultline.analyzer.dataflow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.Trace;
import dev.faultline.trace.event.AccessBatch;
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
      AccessBatch whole = track(table, true);
      AccessBatch single = track(table, false);
      assertThat(whole.dependences.address).isEqualTo(single.dependences.address);
      assertThat(whole.dependences.data).isEqualTo(single.dependences.data);
      assertThat(whole.dependences.control).isEqualTo(single.dependences.control);
      assertThat(whole.bits).isEqualTo(single.bits);
      assertThat(Arrays.stream(whole.dependences.address).distinct()).hasSizeGreaterThan(20);
    }
  }

  private static AccessBatch track(BlockTable table, boolean whole) {
    LoadTracker tracker = new LoadTracker(new BlockFlows(table));
    AccessBatch batch = new AccessBatch(ACCESSES + LoadTracker.MAX_WHOLE_BLOCK);
    Random random = new Random(1);
    int index = 0;
    while (index < ACCESSES) {
      int block = random.nextInt(table.program.blocks().size());
      if (whole) {
        tracker.wholeBlock(batch, index, block);
      } else {
        for (int access = 0; access < table.accessCount(block); access++) {
          tracker.access(batch, index + access, block, access);
        }
        tracker.leave(block);
      }
      index += table.accessCount(block);
    }
    return batch;
  }
}
