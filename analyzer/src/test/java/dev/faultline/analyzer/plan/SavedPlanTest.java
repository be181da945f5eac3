package dev.faultline.analyzer.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.Workbench;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import dev.faultline.trace.text.TextTrace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SavedPlanTest {
  @TempDir Path plans;

  @Test
  void aSavedPlanGivesTheSameAnalysis() {
    try (Trace trace =
        TraceStore.open(Workbench.ROOT.resolve("sample-traces/recorded/late-free-v2.trace"))) {
      Object planned = Replays.of(trace).plans(plans).analyze("ce", "hb");
      assertThat(loads(trace)).isTrue();
      assertThat(Replays.of(trace).plans(plans).analyze("ce", "hb")).isEqualTo(planned);
    }
  }

  @Test
  void aDamagedFileIsPlannedAgain() throws IOException {
    Trace trace = TextTrace.parse(RandomTraces.racy(1, 4, 300));
    Object planned = Replays.of(trace).plans(plans).analyze("hb");
    byte[] whole = Files.readAllBytes(plans.resolve("process-0"));
    byte[] flipped = whole.clone();
    flipped[whole.length / 2] ^= 1;
    for (byte[] damaged : List.of(flipped, Arrays.copyOf(whole, 99), new byte[0], new byte[4])) {
      Files.write(plans.resolve("process-0"), damaged);
      assertThat(loads(trace)).isFalse();
      assertThat(Replays.of(trace).plans(plans).analyze("hb")).isEqualTo(planned);
      assertThat(loads(trace)).isTrue();
    }
  }

  @Test
  void anotherRecordingDoesNotTakeIt() {
    Replays.of(RandomTraces.racy(1, 4, 300)).plans(plans).analyze("hb");
    assertThat(loads(TextTrace.parse(RandomTraces.racy(2, 4, 300)))).isFalse();
  }

  @Test
  void aFolderThatCannotBeWrittenCostsNoResult() throws IOException {
    Path blocked = Files.createFile(plans.resolve("a file")).resolve("plans");
    assertThat(Replays.of("T0|w(x)\nT1|w(x)").plans(blocked).run("hb").findings()).hasSize(1);
  }

  private boolean loads(Trace trace) {
    ProcessTrace process = trace.processes().get(0);
    return new SavedPlan(plans.resolve("process-0"), process)
        .load(new BlockTable(process.program()))
        .isPresent();
  }
}
