package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.bugs.ProcessBugs;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.detect.ContestedSuspects;
import dev.faultline.analyzer.detect.SuspectSearch;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.order.survey.Contested;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.Measurements;
import dev.faultline.models.schemes.hb.HappensBeforeType;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.models.schemes.hb.WeakCausalPrecedenceType;
import dev.faultline.trace.ProcessTrace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The suspect words of one process, each set searched for once and only if a model asks. */
final class SuspectsOfProcess {
  private final ProcessTrace process;
  private final Predicate<String> declaredAtomic;
  private final Control control;
  private final RaceDetectorType type;
  private final boolean filters;

  /** Whether a race detector runs. */
  final boolean findsBugs;

  private volatile @Nullable ProcessBugs bugs;
  private final Map<SuspectSearch.Purpose, SuspectWords> found = new ConcurrentHashMap<>();

  SuspectsOfProcess(
      ProcessTrace process,
      AnalysisRequest request,
      Predicate<String> declaredAtomic,
      Control control) {
    this.process = process;
    this.declaredAtomic = declaredAtomic;
    this.control = control;
    // A search for predicted races finds the others too.
    type =
        request.schemes().stream()
            .filter(scheme -> scheme instanceof RaceDetectorType detector && detector.predicts())
            .map(RaceDetectorType.class::cast)
            .findAny()
            .orElseGet(HappensBeforeType::new);
    findsBugs = !request.schemesOfKind(RaceDetectorType.class).isEmpty();
    filters = request.settings().get(ReplayOptions.FILTER);
  }

  /** The words among which a plan presumes atomics. They are the same whatever schemes run. */
  static @Nullable Contested contested(
      ProcessTrace process, Predicate<String> declaredAtomic, Control control) {
    return ContestedSuspects.of(
        SuspectSearch.in(
            process,
            new WeakCausalPrecedenceType(),
            declaredAtomic,
            SuspectSearch.Purpose.WALK,
            control));
  }

  SuspectWords get(SuspectSearch.Purpose purpose) {
    return filters ? search(purpose) : SuspectWords.ALL;
  }

  /** The other bugs, which the search for a race detector has seen. */
  ProcessBugs bugs() {
    if (bugs == null) {
      search(SuspectSearch.Purpose.REPLAY);
    }
    return Objects.requireNonNull(bugs);
  }

  private SuspectWords search(SuspectSearch.Purpose wanted) {
    return found.computeIfAbsent(
        wanted,
        purpose -> {
          try (SuspectSearch search =
              new SuspectSearch(process, type, declaredAtomic, purpose, () -> 1, control)) {
            SuspectWords words = search.ofWhole();
            if (findsBugs && purpose == SuspectSearch.Purpose.REPLAY) {
              bugs = search.bugs();
            }
            return words;
          }
        });
  }

  /** What each detector finds in the recorded order, as in a check. It needs no plan. */
  Map<RaceDetectorType, SchemeOutcome> check(List<RaceDetectorType> detectors) {
    Map<RaceDetectorType, SchemeOutcome> outcomes = new HashMap<>();
    if (detectors.isEmpty()) {
      return outcomes;
    }
    Control silent = new Control(Progress.NONE, control.timings(), control.deadline());
    try (SuspectSearch walk =
        new SuspectSearch(
            process, type, declaredAtomic, SuspectSearch.Purpose.WALK, () -> 1, silent)) {
      walk.ofWhole();
      bugs = walk.bugs();
      for (RaceDetectorType detector : detectors) {
        outcomes.put(
            detector,
            walk.suspectCount() == 0
                ? new SchemeOutcome(List.of(), new Measurements())
                : walk.naming().by(detector).run(1, () -> false, reasons -> {}));
      }
    }
    return outcomes;
  }
}
