package dev.faultline.analyzer.record;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeterministicRecordingIT {
  private static final int RUNS = 20;
  private static final int MOST_NATIVE_RUNS = 200;

  private Studio studio;

  @BeforeEach
  void setUp(@TempDir Path folder) {
    studio = new Studio(folder);
    studio.order = ThreadOrder.DETERMINISTIC;
  }

  @Test
  void oneOutputAndOneOrderOnALoadedMachine() {
    Path program = studio.build("lock-order.c");
    Set<String> nativeOutputs = new HashSet<>();
    for (int run = 0; run < MOST_NATIVE_RUNS && nativeOutputs.size() < 2; run++) {
      nativeOutputs.add(studio.bench.run(program).expectSuccess().out());
    }
    assertThat(nativeOutputs).hasSize(2);

    Set<String> outputs = new HashSet<>();
    Set<List<String>> orders = new HashSet<>();
    String busy = "while :; do :; done";
    try (Workbench.Running load = studio.bench.start("sh", "-c", busy + " & " + busy)) {
      for (int run = 0; run < RUNS; run++) {
        Recorded recorded = studio.record(program);
        assertThat(recorded.outcome().exitStatus()).isZero();
        assertThat(recorded.outcome().warnings()).singleElement().asString().contains("waiting");
        outputs.add(recorded.out());
        orders.add(recorded.read(trace -> synchronisationOrder(trace.processes().get(0))));
      }
      assertThat(load.process().isAlive()).isTrue();
    }
    assertThat(outputs).singleElement().asString().contains("round 5 ended");
    assertThat(orders.size()).isOne();
    assertThat(orders.iterator().next()).hasSizeGreaterThan(2000);
  }

  @Test
  void pipesClocksAndSignalsStillEndAWait() {
    Recorded run = studio.record(studio.build("outside.c"));

    assertThat(run.outcome().exitStatus()).isZero();
    assertThat(run.analyze().raisedAnything()).isFalse();
  }

  @Test
  void spinsForksAndCrashesDoNotHoldTheTurnForEver() {
    Path program = studio.build("behaviours.c");

    assertThat(studio.record(program, "spin", 10_000).out()).isEqualTo("done\n");
    assertThat(studio.record(program, "children").out()).isEqualTo("done\ndone\n");
    assertThat(studio.record(program, "crash").outcome().exitStatus()).isEqualTo(128 + 11);
  }

  /** Every thread's synchronisation calls and their results, in the order that they ran. */
  private static List<String> synchronisationOrder(ProcessTrace process) {
    TreeMap<Long, List<String>> turns = new TreeMap<>();
    Chunk chunk = new Chunk();
    try (ProcessTrace.ChunkReader reader = process.newReader()) {
      List<String> turn = new ArrayList<>();
      for (int thread = 0; thread < process.summary().threads(); thread++) {
        for (int index = 0; index < process.chunkCount(thread); index++) {
          reader.readOutline(thread, index, chunk);
          for (int event = 0; event < chunk.eventCount; event++) {
            EventType type = chunk.eventTypes[event];
            long first = chunk.argument(event, 0);
            if (type == EventType.SLICE) {
              turn = turns.computeIfAbsent(first, sequence -> new ArrayList<>());
            } else if ((type == EventType.CALL || type == EventType.RETURN)
                && first <= Hook.THREAD_JOIN.code()) {
              turn.add(thread + " " + type + " " + first + " " + chunk.argument(event, 1));
            }
          }
        }
      }
    }
    return turns.values().stream().flatMap(List::stream).toList();
  }
}
