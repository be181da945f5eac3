package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.analysis.Analyzer;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.schemes.hb.WeakCausalPrecedenceType;
import dev.faultline.models.settings.Settings;
import dev.faultline.reports.digest.Digest;
import dev.faultline.trace.Trace;
import java.util.List;
import java.util.OptionalInt;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    customSynopsis = "faultline check [OPTIONS] -- PROGRAM [ARG...]",
    description = "Run a program, and find its data races, deadlocks and other threading bugs.",
    footer = {
      "Examples:",
      "  faultline check -- ./tests",
      "  faultline check --sharing --out report -- ./program ARG...",
      "The exit status is 66 if there is a race or another bug. Otherwise it is the program's, or 125 for Faultline's own failure."
    })
final class CheckCommand extends ProgramCommand {
  @Option(
      names = "--sharing",
      description = "Find false sharing too. That takes a replay, and so longer.")
  private boolean findsSharing;

  @Option(names = "--strict", description = "Exit with 66 for uncertain findings too.")
  private boolean isStrict;

  CheckCommand(Terminal terminal) {
    super(terminal);
  }

  @Override
  AnalysisRequest request() {
    return request(
        findsSharing ? Schedule.LOGICAL : Schedule.RECORDED, report.jobs(), rules.read());
  }

  static AnalysisRequest request(Schedule schedule, int jobs, Rules rules) {
    return new AnalysisRequest(
        List.of(new WeakCausalPrecedenceType()),
        Settings.DEFAULTS,
        schedule,
        0,
        1,
        false,
        jobs,
        rules,
        OptionalInt.empty(),
        Main.version());
  }

  @Override
  Analysis analyze(AnalysisRequest request, Control control) {
    if (!findsSharing) {
      return check(request, control).asCheck();
    }
    try (Trace trace = record(request.rules(), control)) {
      return Analyzer.analyze(trace, request, control, null).asCheck();
    }
  }

  @Override
  boolean stopsWithProgram() {
    return true;
  }

  @Override
  int exitStatus(Digest digest, int otherwise) {
    boolean fails =
        digest.races().stream().anyMatch(race -> isStrict || !race.isUncertain())
            || digest.bugs().stream().anyMatch(bug -> isStrict || !bug.isUncertain());
    return fails ? ExitStatus.RACE_FOUND : otherwise;
  }
}
