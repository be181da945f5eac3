package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.order.Planner;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.replay.Scheduler;
import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.text.TextTrace;
import dev.faultline.trace.text.TextTraceWriter;
import java.io.Writer;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;

/** Writes a process as a text trace: what a scheme would see of it, in the recorded order. */
public final class Dump implements Scheme {
  /** One core writes, and one decodes. */
  private static final int JOBS = 2;

  private final Plan plan;

  private final Scheduler scheduler;
  private final SourceNames names;
  private final TextTraceWriter text;
  private final Map<Long, String> locations = new HashMap<>();

  /** The instructions that each thread's lines so far stand for. */
  private final long[] written;

  /** Whether a thread's region has ended and no line says so yet. */
  private final boolean[] regionEnded;

  private int current;

  private Dump(Plan plan, Scheduler scheduler, Writer out) {
    this.plan = plan;
    this.scheduler = scheduler;
    names = new SourceNames(plan.blocks());
    text = new TextTraceWriter(out);
    written = new long[plan.steps().size()];
    regionEnded = new boolean[plan.steps().size()];
  }

  /** The process whose metrics an analysis reports when none is chosen. */
  public static int principalProcess(Trace trace) {
    return trace.processes().indexOf(Processes.select(trace, OptionalInt.empty()).principal());
  }

  /** Throws {@code UncheckedIOException} if the writer fails. */
  public static void write(Trace trace, int process, Writer out) {
    ProcessTrace chosen = Processes.select(trace, OptionalInt.of(process)).principal();
    try (Plan plan =
        Planner.plan(
            chosen,
            variable -> false,
            () -> SuspectsOfProcess.contested(chosen, variable -> false, Control.none()),
            JOBS,
            null,
            Control.none())) {
      Replay replay = new Replay(plan, Schedule.RECORDED, JOBS, Timings.OFF);
      Lane lane =
          replay.newLane(new ReplayOptions(0, Settings.DEFAULTS, Control.none().deadline()));
      lane.feed(new Dump(plan, lane.scheduler, out), accesses -> {});
      replay.run(lane);
    }
  }

  @Override
  public int access(ModelThread thread, AccessBatch batch, int from, int to) {
    turnTo(thread.id());
    sayRegionEnded();
    for (int i = from; i < to; i++) {
      catchUp(batch.instructions[i]);
      long address = batch.address[i];
      FileFacts.Symbol cell =
          address < TextTrace.FIRST_CELL ? null : plan.blocks().globals.variableAt(address);
      String location = locations.computeIfAbsent(batch.site[i], this::location);
      text.access(current, address, cell == null ? "" : cell.name(), batch.bits[i], location);
      written[current]++;
    }
    return to;
  }

  @Override
  public void threadStarted(ModelThread thread) {
    turnTo(thread.id());
  }

  @Override
  public void endRegion(ModelThread thread) {
    turnTo(thread.id());
    sayRegionEnded();
    catchUp(thread.instructions());
    regionEnded[current] = true;
  }

  @Override
  public void threadEnded(ModelThread thread) {
    synchronise(thread, "exit", "");
  }

  @Override
  public void fork(ModelThread parent, int child) {
    synchronise(parent, "fork", "T" + child);
  }

  @Override
  public void join(ModelThread thread, int child) {
    synchronise(thread, "join", "T" + child);
  }

  @Override
  public void acquire(ModelThread thread, int object) {
    synchronise(thread, "wait", "o" + object);
  }

  @Override
  public void release(ModelThread thread, int object) {
    synchronise(thread, "post", "o" + object);
  }

  @Override
  public void lock(ModelThread thread, int object, long site) {
    synchronise(thread, "acq", "o" + object, locations.computeIfAbsent(site, this::location));
  }

  @Override
  public void unlock(ModelThread thread, int object, long site) {
    synchronise(thread, "rel", "o" + object, locations.computeIfAbsent(site, this::location));
  }

  @Override
  public void reset(int object) {
    text.operation(scheduler.runningThread(), "reset", "o" + object);
  }

  @Override
  public void fence(ModelThread thread) {
    turnTo(thread.id());
    text.operation(current, "fence", "");
  }

  @Override
  public void systemCall(ModelThread thread) {
    turnTo(thread.id());
    text.operation(current, "syscall", "");
  }

  @Override
  public void forget(long address, long length) {
    turnTo(scheduler.runningThread());
    FileFacts.Symbol cell =
        address < TextTrace.FIRST_CELL ? null : plan.blocks().globals.variableAt(address);
    String range = cell != null ? cell.name() : "0x" + Long.toHexString(address) + "," + length;
    text.operation(current, "forget", range);
  }

  @Override
  public void measure(Measurements out, Map<String, Measurements> baselines) {}

  private void synchronise(ModelThread thread, String keyword, String argument) {
    synchronise(thread, keyword, argument, "");
  }

  /** These lines end a region themselves. */
  private void synchronise(ModelThread thread, String keyword, String argument, String location) {
    turnTo(thread.id());
    regionEnded[current] = false;
    text.operation(current, keyword, argument, location);
  }

  private void turnTo(int thread) {
    if (thread != current) {
      sayRegionEnded();
      current = thread;
    }
  }

  private void sayRegionEnded() {
    if (regionEnded[current]) {
      regionEnded[current] = false;
      text.operation(current, "sync", "");
    }
  }

  private void catchUp(long instructions) {
    if (instructions > written[current]) {
      text.operation(current, "insns", Long.toString(instructions - written[current]));
      written[current] = instructions;
    }
  }

  private String location(long site) {
    SourceFrame frame = names.location(scheduler.calls().instructions(site));
    if (frame.line() > 0) {
      return TextTraceWriter.location(
          frame.file().isEmpty() ? "" + frame.line() : frame.file() + ":" + frame.line());
    }
    String offset = SourceNames.baseName(frame.binary()) + "+0x" + Long.toHexString(frame.offset());
    return TextTraceWriter.location(frame.binary().isEmpty() ? frame.function() : offset);
  }
}
