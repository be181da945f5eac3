package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.analyzer.sample.SampleSettings;
import dev.faultline.models.SchemeType;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.OptionalInt;

/**
 * What to do with a trace.
 *
 * @param seed of the first run; each further run takes the next number
 * @param jobs how many replays may run at once; it changes no result
 * @param process the one process to analyse, from 0; empty for all
 * @param version Faultline's, for the reports
 */
public record AnalysisRequest(
    List<SchemeType> schemes,
    Settings settings,
    Schedule schedule,
    long seed,
    int runs,
    boolean stopAtFirst,
    int jobs,
    Rules rules,
    OptionalInt process,
    String version) {

  /** Throws a {@code SettingException} for settings that do not fit together. */
  public AnalysisRequest {
    MachineChoice choice = MachineChoice.of(schemes, settings);
    schemes = choice.schemes();
    settings = choice.settings();
    SampleSettings.refuseConflicts(settings, schedule == Schedule.RECORDED, stopAtFirst);
  }

  <T> List<T> schemesOfKind(Class<T> kind) {
    return schemes.stream().filter(kind::isInstance).map(kind::cast).toList();
  }
}
