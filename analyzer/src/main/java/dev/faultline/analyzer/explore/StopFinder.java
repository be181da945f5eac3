package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.analysis.Analyzer;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.Finding;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds a schedule that reaches a program's first race or exception, and the point just before it.
 */
public final class StopFinder {
  /**
   * Where gdb is to take over.
   *
   * @param analysis has only the finding that it stops at, if any
   * @param directions null if there is nowhere to stop
   */
  public record Sighting(Analysis analysis, @Nullable Directions directions, String note) {}

  /** If the usual schedule has no race, this many random ones are tried. */
  private static final int FURTHER_RUNS = 4;

  private final Trials trials;

  /** The folder is for its own files. */
  public StopFinder(Examinee target, Input input, Path folder) {
    trials = new Trials(target, input, folder);
  }

  /** The first race, in the order of the run that had it. */
  public Sighting firstRace() {
    Knowledge knowledge = new Knowledge();
    for (int number = 0; ; number++) {
      Directions random = trials.directions();
      random.strategy = Protocol.Strategy.STRATEGY_POS;
      random.seed = number;
      random.points = knowledge.points();
      try (TracedRun run = number == 0 ? trials.usual(null, false) : trials.traced(random, false)) {
        Finding race = firstOf(run.analysis, run);
        if (race != null) {
          return sighting(run, run.analysis, race, VisitFinder.find(run, race, true), "");
        }
        if (run.fate.isBad()) {
          Directions again = trials.following(run.course.turns());
          again.stopsAtFailure = true;
          return new Sighting(
              run.analysis,
              again,
              "There is no race to stop at, but the program "
                  + run.fate.failure(run.fate)
                  + ". gdb takes over there.");
        }
        if (number == FURTHER_RUNS || run.course.turns().isEmpty()) {
          return new Sighting(
              run.analysis,
              null,
              "There is no race to stop at. 'faultline explore' tries more schedules, and --follow then stops at a failure.");
        }
        knowledge.learn(run);
      }
    }
  }

  /**
   * A scheme's first exception. The replay interleaves anew, so one thread is held after its access
   * until the other has come to its own.
   */
  public Sighting firstException(AnalysisRequest replay) {
    Directions meeting;
    Analysis analysis;
    Finding exception;
    try (TracedRun run = trials.usual(null, true)) {
      analysis = Analyzer.analyze(run.trace, replay, Control.none(), null);
      exception = firstOf(analysis, run);
      if (exception == null) {
        return new Sighting(analysis, null, "There is no exception to stop at.");
      }
      long earlier = run.ownSiteOf(exception.other());
      long later = run.ownSiteOf(exception.access());
      meeting = trials.directions();
      meeting.points = List.of(earlier, later);
      meeting.holds =
          List.of(
              new Directions.Hold(earlier, 0, 0, Protocol.HOLD_ALL | Protocol.HOLD_AFTER),
              new Directions.Hold(later, earlier, 0, Protocol.HOLD_ALL));
    }
    try (TracedRun run = trials.traced(meeting, true)) {
      Analysis met = Analyzer.analyze(run.trace, inRecordedOrder(replay), Control.none(), null);
      Finding raised = firstOf(met, run);
      if (raised != null) {
        return sighting(run, met, raised, VisitFinder.find(run, raised, false), "");
      }
      Finding race =
          run.races().stream()
              .filter(each -> placesOf(each).equals(placesOf(exception)))
              .findFirst()
              .orElse(null);
      String unreached =
          "No run here reaches this exception: it needs an order of accesses that only the replay has.";
      return race == null
          ? new Sighting(only(analysis, exception), null, unreached)
          : sighting(
              run,
              run.analysis,
              race,
              VisitFinder.find(run, race, true),
              unreached + " gdb stops at the race between the same lines.");
    }
  }

  private Sighting sighting(
      TracedRun run,
      Analysis analysis,
      Finding finding,
      Directions.@Nullable Stop stop,
      String note) {
    if (stop == null) {
      return new Sighting(
          only(analysis, finding),
          null,
          "The access lies in another process or wholly in a system library, so the program cannot be stopped there.");
    }
    Directions again = trials.following(run.course.turns());
    again.stop = stop;
    return new Sighting(only(analysis, finding), again, note);
  }

  private static Set<String> placesOf(Finding finding) {
    return Stream.of(finding.access(), finding.other())
        .map(site -> SourceNames.shortName(site.location()))
        .collect(Collectors.toSet());
  }

  private static @Nullable Finding firstOf(Analysis analysis, TracedRun run) {
    return analysis.schemes().get(0).findings().stream()
        .min(
            Comparator.comparing((Finding finding) -> run.ownSiteOf(finding.access()) == 0)
                .thenComparing(Finding::isUncertain)
                .thenComparingLong(finding -> finding.timeline().raisedAt()))
        .orElse(null);
  }

  private static AnalysisRequest inRecordedOrder(AnalysisRequest replay) {
    return new AnalysisRequest(
        replay.schemes(),
        replay.settings(),
        Schedule.RECORDED,
        replay.seed(),
        1,
        false,
        replay.jobs(),
        replay.rules(),
        replay.process(),
        replay.version());
  }

  private static Analysis only(Analysis analysis, Finding finding) {
    return analysis.with(List.of(finding), Bugs.NOT_SEARCHED, List.of(), Exploration.NONE);
  }
}
