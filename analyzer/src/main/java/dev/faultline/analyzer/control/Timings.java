package dev.faultline.analyzer.control;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds up the time of each stage and model, on whichever Java threads they run. */
public final class Timings {
  public static final Timings OFF = new Timings(null);

  /**
   * The time of one name, in nanoseconds. It leaves out what was timed inside it.
   *
   * @param elapsed with the waits
   */
  public record Spent(long elapsed, long processor) {
    private Spent plus(Spent other, int sign) {
      return new Spent(elapsed + sign * other.elapsed, processor + sign * other.processor);
    }
  }

  private static final Spent NOTHING = new Spent(0, 0);

  private final @Nullable ThreadMXBean clocks;
  private final Map<String, Spent> totals = new LinkedHashMap<>();
  private final Map<Thread, String> running = new HashMap<>();

  private Timings(@Nullable ThreadMXBean clocks) {
    this.clocks = clocks;
  }

  public static Timings on() {
    return new Timings(ManagementFactory.getThreadMXBean());
  }

  public boolean isOn() {
    return clocks != null;
  }

  public <T> T of(String name, Supplier<T> work) {
    if (clocks == null) {
      return work.get();
    }
    String outer = begin(name);
    Spent before = now(clocks);
    try {
      return work.get();
    } finally {
      end(name, outer, now(clocks).plus(before, -1));
    }
  }

  public void run(String name, Runnable work) {
    of(
        name,
        () -> {
          work.run();
          return name;
        });
  }

  /** In the order that they began. */
  public synchronized Map<String, Spent> totals() {
    return new LinkedHashMap<>(totals);
  }

  private static Spent now(ThreadMXBean clocks) {
    return new Spent(System.nanoTime(), clocks.getCurrentThreadCpuTime());
  }

  private synchronized @Nullable String begin(String name) {
    totals.putIfAbsent(name, NOTHING);
    return running.put(Thread.currentThread(), name);
  }

  private synchronized void end(String name, @Nullable String outer, Spent spent) {
    totals.merge(name, spent, (sum, more) -> sum.plus(more, 1));
    if (outer == null) {
      running.remove(Thread.currentThread());
    } else {
      running.put(Thread.currentThread(), outer);
      totals.merge(outer, spent, (sum, inner) -> sum.plus(inner, -1));
    }
  }
}
