package dev.faultline.analyzer.order;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.order.steps.StepSink;
import dev.faultline.analyzer.order.survey.Contested;
import dev.faultline.analyzer.order.survey.Survey;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.order.walk.WalkLimits;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.SavedPlan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStore;
import dev.faultline.analyzer.plan.StepStream;
import dev.faultline.trace.ProcessTrace;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Walks the recorded order after a {@link Survey}, and stores each thread's steps for replay. */
public final class Planner implements StepSink {
  // The shares of an interrupted analysis' time by which each walk must end.
  private static final double SURVEY_SHARE = 0.25;
  private static final double PLAN_SHARE = 0.55;

  private final List<StepStream> streams = new ArrayList<>();

  private Planner(int threads, StepStore store) {
    while (streams.size() < threads) {
      streams.add(new StepStream(store));
    }
  }

  /**
   * Decides a process's synchronisation.
   *
   * @param declaredAtomic tells the globals that the user declares atomic, by name
   * @param jobs the cores that it may use, which changes no result
   * @param saved where other analyses of the trace may have left the plan, or will look for it
   */
  public static Plan plan(
      ProcessTrace process,
      Predicate<String> declaredAtomic,
      int jobs,
      @Nullable SavedPlan saved,
      Control control) {
    return plan(process, declaredAtomic, () -> null, jobs, saved, control);
  }

  /** The same, with the atomics of libraries presumed from what a search has found. */
  public static Plan plan(
      ProcessTrace process,
      Predicate<String> declaredAtomic,
      Supplier<@Nullable Contested> search,
      int jobs,
      @Nullable SavedPlan saved,
      Control control) {
    BlockTable table = new BlockTable(process.program());
    table.findTailCalls();
    Plan plan = saved == null ? null : saved.load(table).orElse(null);
    if (plan != null) {
      // The caller learns from these questions which of its rules are used.
      new DeclaredAtomics(table.globals, declaredAtomic).takeNew();
      return plan;
    }
    RecordedWalk.Limit limit = WalkLimits.of(control, "Surveying", SURVEY_SHARE, Long.MAX_VALUE);
    try (Survey survey =
        control.timings().of("survey", () -> Survey.of(process, table, jobs, limit, search))) {
      plan =
          control
              .timings()
              .of("plan", () -> walk(process, table, survey, declaredAtomic, jobs, control));
    }
    if (saved != null && !control.deadline().wasMissed()) {
      saved.save(plan);
    }
    return plan;
  }

  @Override
  public boolean isForReplay() {
    return true;
  }

  @Override
  public void add(Cursor cursor, int access, Step step, long first, long second, long third) {
    streams
        .get(cursor.thread)
        .add(Step.position(cursor.blocksRun(), access), step, first, second, third);
  }

  private static Plan walk(
      ProcessTrace process,
      BlockTable table,
      Survey survey,
      Predicate<String> declaredAtomic,
      int jobs,
      Control control) {
    StepStore store = new StepStore();
    try (RecordedWalk walk = new RecordedWalk(process, table, jobs)) {
      Planner planner = new Planner(walk.threadCount(), store);
      EventRules rules = new EventRules(walk, table, planner, survey, declaredAtomic);
      if (!walk.run(rules, WalkLimits.of(control, "Planning", PLAN_SHARE, survey.end))) {
        for (int thread = 0; thread < walk.threadCount(); thread++) {
          planner.add(walk.cursor(thread), 0, Step.CUT, 0, 0, 0);
        }
      }
      planner.streams.forEach(StepStream::flush);
      rules.blocks.privateAccesses.writeTo(table);
      return new Plan(
          process,
          table,
          planner.streams,
          rules.threads.roots(),
          rules.threads.peak(),
          rules.lifetimes.memory.peakBytes(),
          rules.reasons(),
          rules.units(),
          store);
    } catch (RuntimeException failure) {
      store.close();
      throw failure;
    }
  }
}
