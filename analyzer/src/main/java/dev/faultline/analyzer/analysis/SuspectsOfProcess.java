package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.detect.SuspectSearch;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.schemes.hb.HappensBeforeType;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.trace.ProcessTrace;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;

/** The suspect words of one process, each set searched for once and only if a model asks. */
final class SuspectsOfProcess {
  private final Function<SuspectSearch.Purpose, SuspectWords> search;
  private final Map<SuspectSearch.Purpose, SuspectWords> found = new ConcurrentHashMap<>();

  SuspectsOfProcess(
      ProcessTrace process,
      AnalysisRequest request,
      Predicate<String> declaredAtomic,
      Control control) {
    // A search for predicted races finds the others too.
    RaceDetectorType type =
        request.schemes().stream()
            .filter(scheme -> scheme instanceof RaceDetectorType detector && detector.predicts())
            .map(RaceDetectorType.class::cast)
            .findAny()
            .orElseGet(HappensBeforeType::new);
    search =
        purpose ->
            request.settings().get(ReplayOptions.FILTER)
                ? SuspectSearch.in(process, type, declaredAtomic, purpose, control)
                : SuspectWords.ALL;
  }

  SuspectWords get(SuspectSearch.Purpose purpose) {
    return found.computeIfAbsent(purpose, search);
  }
}
