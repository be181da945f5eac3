package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.analysis.Checker;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.record.RecordOutcome;
import dev.faultline.analyzer.record.RecordingObserver;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.result.Analysis;
import dev.faultline.reports.digest.Digest;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.LiveTrace;
import dev.faultline.trace.store.TraceStore;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that runs a program, and then reports on it. */
abstract class ProgramCommand implements Callable<Integer> {
  @Mixin ReportOptions report = new ReportOptions();
  @Mixin SuppressionOptions rules = new SuppressionOptions();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "TRACE",
      description = "Keep the trace in this folder. Without it, none is kept.")
  private @Nullable Path kept;

  @Mixin private RecordOptions recordOptions = new RecordOptions();

  final Terminal terminal;

  private final ProgressDisplay progress;
  private int programStatus;

  ProgramCommand(Terminal terminal) {
    this.terminal = terminal;
    progress = new ProgressDisplay(terminal);
  }

  /** Checks the options. Nothing has run yet. */
  abstract AnalysisRequest request();

  /** Has the program recorded, in one of the two ways below. */
  abstract Analysis analyze(AnalysisRequest request, Control control);

  /**
   * Whether a SIGINT that ends the program also cuts the analysis short, and a deadlock ends the
   * program.
   */
  abstract boolean stopsWithProgram();

  abstract int exitStatus(Digest digest, int otherwise);

  @Override
  public final Integer call() {
    AnalysisRequest request = request();
    report.prepare(kept);
    Control control = report.control(progress);
    Analysis analysis;
    try (progress) {
      analysis = analyze(request, control);
    }
    Digest digest =
        report.present(
            analysis, terminal.err(), terminal.coloursErr(), control.timings(), terminal);
    return exitStatus(
        digest, control.deadline().isInterrupted() ? ExitStatus.INTERRUPTED : programStatus);
  }

  /** Records the whole run first. */
  final Trace record(Rules rulesRead, Control control) {
    return withFolder(
        folder -> {
          record(folder, rulesRead, new RecordingObserver(control, null, true));
          return TraceStore.open(folder);
        });
  }

  /** Checks the run while it is recorded. */
  final Analysis check(AnalysisRequest request, Control control) {
    return withFolder(
        folder -> {
          try (Checker checker = new Checker(request, control);
              LiveTrace trace =
                  new LiveTrace(folder, kept != null, recordOptions.command(), checker::follow)) {
            record(folder, request.rules(), new RecordingObserver(control, trace, true));
            return checker.finish(trace);
          }
        });
  }

  private void record(Path folder, Rules rulesRead, RecordingObserver observer) {
    RecordOutcome outcome = recordOptions.record(folder, rulesRead, observer, stopsWithProgram());
    programStatus = outcome.exitStatus();
    if (programStatus == ExitStatus.INTERRUPTED && stopsWithProgram()) {
      observer.control().deadline().interrupt();
    }
    progress.say(RecordOptions.describe(outcome) + (kept == null ? "" : " in " + kept));
  }

  private <T> T withFolder(Function<Path, T> work) {
    if (kept != null) {
      return work.apply(kept);
    }
    try (TemporaryTrace temporary = new TemporaryTrace()) {
      return work.apply(temporary.folder());
    }
  }
}
