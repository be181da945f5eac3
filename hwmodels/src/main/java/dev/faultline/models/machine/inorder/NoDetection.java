package dev.faultline.models.machine.inorder;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.WarmsUp;
import dev.faultline.models.machine.hierarchy.CoreCaches;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;
import java.util.function.Function;

/** The baseline: the same cores and caches, with no race check. */
public final class NoDetection implements Scheme, WarmsUp {
  /** Its name among a scheme's baselines. */
  public static final String NAME = "no-detection";

  /** Schemes on equal machines have equal baselines, which are replayed once. */
  public record On(Machine machine) implements Function<Host, Scheme> {
    @Override
    public Scheme apply(Host host) {
      return new NoDetection(machine);
    }
  }

  private static final MetricGroup GROUP = MetricGroup.table("Memory hierarchy without detection");

  private final Hierarchy hierarchy;
  private final ExecutionTime execution = new ExecutionTime(GROUP);

  public NoDetection(Machine machine) {
    hierarchy = new Hierarchy(machine);
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    CoreCaches caches = hierarchy.core(thread.core());
    int stall = 0;
    int i = from;
    for (; i < to && stall < ExecutionTime.YIELD_AFTER_STALL; i++) {
      int bits = batch.bits[i];
      int latency =
          caches.access(batch.address[i], AccessBits.size(bits), AccessBits.isWrite(bits));
      stall += ExecutionTime.stall(latency);
    }
    execution.performed(thread, i - from, stall);
    return i;
  }

  @Override
  public void threadStarted(ModelThread thread) {
    execution.started(thread);
  }

  @Override
  public void threadEnded(ModelThread thread) {
    execution.ended(thread);
  }

  @Override
  public void restartCounts(long cycle, long instructions) {
    execution.restartCounts(cycle);
    hierarchy.restartCounts();
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {
    execution.measure(out);
    hierarchy.measure(out);
    hierarchy.measureTraffic(out, null);
  }

  /** Repeats the baseline's misses among a scheme's own metrics. */
  public static void copyMissRates(Measurements baseline, Measurements out) {
    for (Metric metric : baseline.metrics()) {
      if (metric.name().contains("_miss")) {
        out.metric(
            GROUP,
            "baseline_" + metric.name(),
            metric.label(),
            metric.value(),
            metric.unit(),
            metric.meaning() + ", without detection");
      }
    }
  }
}
