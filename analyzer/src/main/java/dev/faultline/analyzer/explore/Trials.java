package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.schedule.Turn;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes the traced runs of one program, and knows what all its runs have in common. */
final class Trials {
  private static final Duration SHORTEST_LIMIT = Duration.ofSeconds(5);
  private static final int LIMIT_IN_USUAL_RUNS = 10;

  /** A try's tables for threads are cleared at each fork, so they are no larger than need be. */
  private static final int FEWEST_THREADS = 128;

  final Examinee target;
  final Input input;
  final Path folder;

  private final Directions common = new Directions();
  private @Nullable Duration limit;
  private Duration usualTime = Duration.ZERO;

  Trials(Examinee target, Input input, Path folder) {
    this.target = target;
    this.input = input;
    this.folder = folder;
    limit = target.timeout();
  }

  /**
   * The first run, on the usual schedule.
   *
   * @param most how long it may take, if the user has set no limit for runs
   * @param keepsAll whether its trace must serve a replay
   */
  TracedRun usual(@Nullable Duration most, boolean keepsAll) {
    limit = target.timeout() == null ? most : target.timeout();
    TracedRun run = traced(directions(), keepsAll);
    Optional<String> busier = run.busierProgram();
    if (busier.isPresent()) {
      run.close();
      common.program = busier.get();
      run = traced(directions(), keepsAll);
    }
    usualTime = run.duration;
    common.isAlone = run.trace.processes().size() == 1;
    common.usualSteps = run.course.steps();
    common.usualLongRuns = run.course.longRuns();
    common.mostThreads =
        FEWEST_THREADS
            + 2
                * run.trace.processes().stream()
                    .mapToInt(each -> each.summary().threads())
                    .max()
                    .orElse(0);
    if (target.timeout() == null) {
      limit = SHORTEST_LIMIT.plus(run.duration.multipliedBy(LIMIT_IN_USUAL_RUNS));
    }
    return run;
  }

  TracedRun traced(Directions directions, boolean keepsAll) {
    return traced(directions, keepsAll, limit);
  }

  TracedRun traced(Directions directions, boolean keepsAll, @Nullable Duration most) {
    directions.traces = true;
    directions.mostThreads = Integer.MAX_VALUE;
    return new TracedRun(target, directions, input, folder, most, keepsAll);
  }

  /** Those of a try on the usual schedule. */
  Directions directions() {
    Directions run = new Directions();
    run.traces = false;
    run.program = common.program;
    run.isAlone = common.isAlone;
    run.usualSteps = common.usualSteps;
    run.usualLongRuns = common.usualLongRuns;
    run.mostThreads = common.mostThreads;
    return run;
  }

  Directions following(List<Turn> turns) {
    Directions run = directions();
    run.turns = turns;
    return run;
  }

  /** Of a run after the usual one. */
  Duration limit() {
    return Objects.requireNonNull(limit);
  }

  /** Enough to see again that a run does not end, once one has had the whole limit. */
  Duration shortLimit() {
    return usualTime.multipliedBy(2);
  }

  String program() {
    return common.program;
  }
}
