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
  private final Function<Boolean, SuspectWords> search;
  private final Map<Boolean, SuspectWords> found = new ConcurrentHashMap<>();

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
        wantsUnits ->
            request.settings().get(ReplayOptions.FILTER)
                ? SuspectSearch.in(process, type, declaredAtomic, wantsUnits, control)
                : SuspectWords.ALL;
  }

  /** With OpenMP's units of work as threads, or with the real ones. */
  SuspectWords get(boolean wantsUnits) {
    return found.computeIfAbsent(wantsUnits, search);
  }
}
