package dev.faultline.models.machine.inorder;

import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import java.util.HashSet;
import java.util.Set;

/** The cycles of a replay on in-order cores. */
public final class ExecutionTime {
  /**
   * Replay sizes a slice as if every access hit. A thread that has stalled this long hands back the
   * rest, or a run of misses would take it far ahead of the others.
   */
  public static final int YIELD_AFTER_STALL = 64;

  public static final String CYCLES = "cycles";

  private final MetricGroup group;
  private final Set<ModelThread> live = new HashSet<>();
  private long start;
  private long lastEnd;
  private long accesses;

  public ExecutionTime(MetricGroup group) {
    this.group = group;
  }

  public void started(ModelThread thread) {
    live.add(thread);
  }

  public void ended(ModelThread thread) {
    live.remove(thread);
    lastEnd = Math.max(lastEnd, thread.clock());
  }

  /** The first cycle of an access is the one that replay counts for its instruction. */
  public static int stall(int latency) {
    return latency - 1;
  }

  public void performed(ModelThread thread, int count, int stall) {
    accesses += count;
    thread.charge(stall);
  }

  public long accesses() {
    return accesses;
  }

  public long cycles() {
    return live.stream().mapToLong(ModelThread::clock).reduce(Math.max(start, lastEnd), Math::max)
        - start;
  }

  public void restartCounts(long cycle) {
    accesses = 0;
    start = cycle;
  }

  public void measure(Measurements out) {
    out.metric(group, CYCLES, "Cycles", (double) cycles(), "cycles", "When the last thread ends");
    out.metric(group, "accesses", "Accesses", (double) accesses, "accesses", "Loads and stores");
  }

  /** Adds the slowdown too. */
  public void measureAgainst(Measurements out, Measurements baseline) {
    double before = baseline.value(CYCLES);
    out.metric(
        Metric.Role.SLOWDOWN,
        group,
        "slowdown",
        "Slowdown",
        Measurements.percent((double) cycles() - before, before),
        "%",
        "Added cycles, against the same machine without detection");
    out.metric(group, "baseline_cycles", "Baseline", before, "cycles", "Cycles without detection");
    measure(out);
  }
}
