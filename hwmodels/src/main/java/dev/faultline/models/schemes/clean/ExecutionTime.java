package dev.faultline.models.schemes.clean;

import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import java.util.HashSet;
import java.util.Set;

/** Time on the simple cores of section 6.3.1, which wait for each access. */
final class ExecutionTime {
  /**
   * Replay sizes a slice as if every access hit. A thread that has stalled this long hands back the
   * rest, or a run of misses would take it far ahead of the others.
   */
  static final int YIELD_AFTER_STALL = 64;

  private static final MetricGroup GROUP = MetricGroup.table("Figure 9: execution time");
  static final String CYCLES = "cycles";

  private final Set<ModelThread> live = new HashSet<>();
  private long lastEnd;
  private long accesses;

  void started(ModelThread thread) {
    live.add(thread);
  }

  void ended(ModelThread thread) {
    live.remove(thread);
    lastEnd = Math.max(lastEnd, thread.clock());
  }

  /** The first cycle of an access is the one that replay counts for its instruction. */
  static int stall(int latency) {
    return latency - 1;
  }

  void performed(ModelThread thread, int count, int stall) {
    accesses += count;
    thread.charge(stall);
  }

  long accesses() {
    return accesses;
  }

  long cycles() {
    return live.stream().mapToLong(ModelThread::clock).reduce(lastEnd, Math::max);
  }

  void measure(Measurements out) {
    out.metric(GROUP, CYCLES, "Cycles", (double) cycles(), "cycles", "When the last thread ends");
    out.metric(GROUP, "accesses", "Accesses", (double) accesses, "accesses", "Loads and stores");
  }

  /** Adds the slowdown too. */
  void measureAgainst(Measurements out, Measurements baseline) {
    double before = baseline.value(CYCLES);
    out.metric(
        Metric.Role.SLOWDOWN,
        GROUP,
        "slowdown",
        "Slowdown",
        Measurements.percent((double) cycles() - before, before),
        "%",
        "Added cycles, against the same machine without detection");
    out.metric(GROUP, "baseline_cycles", "Baseline", before, "cycles", "Cycles without detection");
    measure(out);
  }
}
