package dev.faultline.models.machine.core;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import org.jspecify.annotations.Nullable;

/** Reports the time, the misses and the traffic of a {@link Multicore} that has finished. */
public final class MachineMetrics {
  private static final String CYCLES = "cycles";
  private static final MetricGroup CORES = MetricGroup.table("Cores");

  private final Hierarchy hierarchy;
  private final long cycles;
  private final long instructions;
  private final long accesses;
  private final int cores;

  MachineMetrics(Hierarchy hierarchy, long cycles, long instructions, long accesses, int cores) {
    this.hierarchy = hierarchy;
    this.cycles = cycles;
    this.instructions = instructions;
    this.accesses = accesses;
    this.cores = cores;
  }

  /** The time that a machine reported. */
  public static double cyclesOf(Measurements machine) {
    return machine.value(CYCLES);
  }

  public static Quantity slowdown(double cycles, Measurements baseline) {
    return Quantity.percent(cycles - cyclesOf(baseline), cyclesOf(baseline));
  }

  /** Adds the time, the caches' metrics, and all traffic against a baseline, or else itself. */
  public void addAgainst(Measurements out, @Nullable Measurements baseline) {
    addTime(out, baseline, CORES);
    hierarchy.measure(out);
    hierarchy.measureTraffic(out, baseline);
  }

  /** Adds the slowdown, the time and the traffic: all but the caches' metrics. */
  public void addCosts(Measurements out, Measurements baseline, MetricGroup group) {
    addSlowdown(
        out,
        baseline,
        group,
        "Slowdown",
        "Added cycles, against the same machine without detection");
    addTime(out, baseline, group);
    hierarchy.measureTraffic(out, baseline);
  }

  /** Adds the percentage by which this machine is slower than a baseline. */
  public void addSlowdown(
      Measurements out, Measurements baseline, MetricGroup group, String label, String meaning) {
    Quantity slowdown = slowdown((double) cycles, baseline);
    out.metric(Metric.Role.SLOWDOWN, group, "slowdown", label, slowdown, "%", meaning);
  }

  private void addTime(Measurements out, @Nullable Measurements baseline, MetricGroup group) {
    out.metric(
        group, CYCLES, "Cycles", Quantity.total(cycles), CYCLES, "Time until the last core ends");
    if (baseline != null) {
      out.metric(
          group,
          "baseline_cycles",
          "Baseline",
          baseline.quantity(CYCLES),
          CYCLES,
          "Time without the scheme");
    }
    out.metric(
        group, "accesses", "Accesses", Quantity.total(accesses), "accesses", "Loads and stores");
    out.metric(group, "cores", "Cores", cores, "count", "Cores that ran a thread");
    Quantity rate = Quantity.ratio((double) instructions, (double) cycles);
    out.metric(group, "ipc", "IPC", rate, "ratio", "Instructions in a cycle, over all cores");
    hierarchy.requests().measure(out, cycles);
  }
}
