package dev.faultline.models.schemes.avalon;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Metric.Role;
import dev.faultline.models.result.MetricGroup;
import org.jspecify.annotations.Nullable;

/** The counters behind the paper's tables. All six schemes report the same ones. */
final class AvalonStatistics {
  static final MetricGroup COSTS = MetricGroup.table("Metadata costs");

  private static final MetricGroup TABLE_1 = MetricGroup.table("Table 1: run-time characteristics");
  private static final MetricGroup TABLE_2 = MetricGroup.table("Table 2: consistency exceptions");
  static final MetricGroup TIME = MetricGroup.table("Figure 5: execution time");
  private static final MetricGroup SPACE = MetricGroup.table("Figure 6: space overhead");
  private static final MetricGroup WAITING = MetricGroup.table("Waiting");

  private final Threads threads;
  private final Exceptions exceptions;
  private final Waits waits;
  private final MetadataCosts costs;

  long accesses;
  long writes;
  long regions;
  long avoided;
  long tolerated;

  private long writeWrite;
  private long writeRead;
  private long readWrite;

  AvalonStatistics(Threads threads, Exceptions exceptions, Waits waits, MetadataCosts costs) {
    this.threads = threads;
    this.exceptions = exceptions;
    this.waits = waits;
    this.costs = costs;
  }

  void count(Conflict conflict) {
    if (ExceptionKind.WAW.equals(conflict.kind)) {
      writeWrite++;
    } else if (ExceptionKind.RAW.equals(conflict.kind)) {
      writeRead++;
    } else {
      readWrite++;
    }
  }

  void restartCounts() {
    accesses = 0;
    writes = 0;
    regions = 0;
    avoided = 0;
    tolerated = 0;
    writeWrite = 0;
    writeRead = 0;
    readWrite = 0;
    exceptions.total = 0;
    exceptions.asynchronous = 0;
    exceptions.regions = 0;
    costs.plainOperations = 0;
    costs.atomicOperations = 0;
    waits.restartCounts();
  }

  void measure(Measurements out) {
    measureProgram(out);
    measureExceptions(out);

    measureWaiting(out);
    measureCosts(out);
    measureSpace(out);
  }

  /** Adds the time, and the slowdown too if there is a baseline. */
  static void measureTime(Measurements out, long cycles, @Nullable Measurements noWaiting) {
    String meaning = "When the last thread ends, at one cycle for each instruction";
    new Table(out, TIME).total("cycles", "Cycles", cycles, "cycles", meaning);
    if (noWaiting != null) {
      double before = noWaiting.value("cycles");
      out.metric(
          TIME,
          "baseline_cycles",
          "Baseline",
          noWaiting.quantity("cycles"),
          "cycles",
          "Cycles without waiting");
      out.metric(
          Role.SLOWDOWN,
          TIME,
          "slowdown",
          "Slowdown",
          Quantity.percent((double) cycles - before, before),
          "%",
          "Cycles that waiting adds. The instrumentation's own time is left out");
    }
  }

  private void measureSpace(Measurements out) {
    long data = costs.peakDataBytes();
    new Table(out, SPACE)
        .add("data_footprint", "Data", data, "bytes", "Peak size of the variables in use");
    out.metric(
        SPACE,
        "space_overhead",
        "Space overhead",
        Measurements.percent((double) costs.peakBytes(), (double) data),
        "%",
        "The metadata's peak over the data's");
  }

  private void measureProgram(Measurements out) {
    Table table = new Table(out, TABLE_1);
    table.add("threads", "Threads", threads.started(), "threads", "Threads that ran");
    table.add(
        "max_live_threads",
        "Max live",
        threads.slots().size(),
        "threads",
        "The most threads that were live at once");
    table.total("reads", "Reads", accesses - writes, "accesses", "Loads that were checked");
    table.total("writes", "Writes", writes, "accesses", "Stores that were checked");
    table.add(
        "write_write_conflicts",
        "Write-write",
        writeWrite,
        "conflicts",
        "Writes to bytes that another open region had written");
    table.add(
        "write_read_conflicts",
        "Write-read",
        writeRead,
        "conflicts",
        "Reads of bytes that another open region had written");
    table.add(
        "read_write_conflicts",
        "Read-write",
        readWrite,
        "conflicts",
        "Writes to bytes that another executing region had only read");
    table.total(
        "regions",
        "Dyn. SFRs",
        regions,
        "regions",
        "Synchronisation-free regions, even empty ones");
    out.metric(
        TABLE_1,
        "accesses_per_region",
        "Avg. accesses per SFR",
        Quantity.ratio((double) accesses, (double) regions),
        "accesses",
        "Checked accesses divided by regions");
  }

  private void measureExceptions(Measurements out) {
    Table table = new Table(out, TABLE_2);
    table.add(
        "regions_with_exception",
        "Regions with an exception",
        exceptions.regions,
        "regions",
        "Regions that threw at least once");
    table.add(
        "consistency_exceptions",
        "Exceptions",
        exceptions.total,
        "exceptions",
        "Exceptions thrown, with execution going on after each");
    table.add(
        "asynchronous_exceptions",
        "Asynchronous",
        exceptions.asynchronous,
        "exceptions",
        "Those of them that a failed read validation threw");
    out.metric(
        Role.AVAILABILITY,
        TABLE_2,
        "availability",
        "Availability",
        accesses / (exceptions.total + 1.0),
        "accesses",
        "Checked accesses divided by one more than the exceptions");
  }

  private void measureWaiting(Measurements out) {
    Table table = new Table(out, WAITING);
    table.add(
        "conflicts_avoided",
        "Avoided",
        avoided,
        "conflicts",
        "Accesses that waited until their conflict was over");
    table.add(
        "conflicts_tolerated",
        "Tolerated",
        tolerated,
        "conflicts",
        "Writes that passed a reader, leaving the wait to their region's end");
    long count = waits.durations.getTotalCount();
    table.add("waits", "Waits", count, "waits", "Accesses and region ends that were held back");
    table.add("wait_cycles", "Time waiting", waits.cycles, "cycles", "Summed over all threads");
    table.add(
        "recorded_order_deadlocks",
        "Recorded-order deadlocks",
        waits.recordedOrderCycles,
        "deadlocks",
        "Cycles that exist only because replay keeps the recorded lock order; not exceptions");
    table.add(
        "false_wait_deadlocks",
        "False-wait deadlocks",
        waits.suspectedCycles,
        "deadlocks",
        "Cycles with no true conflict, only a suspected one and a spin-wait; not exceptions");
    if (count > 0) {
      out.distribution(
          "wait_time", "cycles", "How long an access or a region end waited", waits.durations);
    }
    if (waits.recordedOrderCycles > 0) {
      out.caveat(
          "Some waits deadlocked only because replay keeps the recorded lock order. They went on"
              + " without an exception, and are counted as recorded_order_deadlocks.");
    }
    if (waits.suspectedCycles > 0) {
      out.caveat(
          "Some threads waited for a spinning thread that they only suspected of a conflict, where"
              + " a real run could hang. They went on without an exception, and are counted as"
              + " false_wait_deadlocks.");
    }
  }

  private void measureCosts(Measurements out) {
    Table table = new Table(out, COSTS);
    long operations = accesses + costs.plainOperations + costs.atomicOperations;
    out.metric(
        Role.STORAGE,
        COSTS,
        "metadata_bytes",
        "Metadata",
        (double) costs.peakBytes(),
        "bytes",
        "Peak size of the metadata words, read maps and read logs");
    table.add(
        "variables", "Variables", costs.variablesAtPeak(), "variables", "Variables at that peak");
    out.metric(
        Role.TIME_COST,
        COSTS,
        "metadata_operations",
        "Metadata operations",
        Quantity.total(operations),
        "operations",
        "Loads, stores and atomic updates of metadata");
    table.total(
        "metadata_atomic_operations",
        "Atomic operations",
        costs.atomicOperations,
        "operations",
        "Those of them that need a locked instruction");
  }

  private record Table(Measurements out, MetricGroup group) {
    void add(String name, String label, long value, String unit, String meaning) {
      out.metric(group, name, label, (double) value, unit, meaning);
    }

    void total(String name, String label, long value, String unit, String meaning) {
      out.metric(group, name, label, Quantity.total(value), unit, meaning);
    }
  }
}
