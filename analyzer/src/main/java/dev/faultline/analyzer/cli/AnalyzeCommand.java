package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.control.Control;
import dev.faultline.models.result.Analysis;
import dev.faultline.reports.digest.Digest;
import dev.faultline.trace.Trace;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "analyze",
    description = "Replay a trace through the schemes, and report what they find.",
    footer = {
      "Examples:",
      "  faultline analyze app.trace --scheme ce,hb --out report",
      "  faultline analyze app.trace --set cores=4 --runs 10",
      "The exit status is 0 whatever was found, 2 for wrong usage and 3 for unreadable input."
    })
final class AnalyzeCommand implements Callable<Integer> {
  @Mixin private TraceArgument input = new TraceArgument();
  @Mixin private AnalysisOptions options = new AnalysisOptions();
  @Mixin private ReportOptions report = new ReportOptions();
  @Mixin private SuppressionOptions rules = new SuppressionOptions();
  private final Terminal terminal;

  AnalyzeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    AnalysisRequest request = options.request(rules.read(), report.jobs(), terminal);
    report.prepare(null);
    ProgressDisplay progress = new ProgressDisplay(terminal);
    Control control = report.control(progress);
    Analysis analysis;
    try (progress;
        Trace trace = input.open()) {
      analysis = options.analyze(trace, request, control);
    }
    Digest digest =
        report.present(
            analysis, terminal.out(), terminal.coloursOut(), control.timings(), terminal);
    return options.exitStatus(digest, ExitStatus.DONE);
  }
}
