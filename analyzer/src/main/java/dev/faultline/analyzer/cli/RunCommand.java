package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.control.Control;
import dev.faultline.models.result.Analysis;
import dev.faultline.reports.digest.Digest;
import dev.faultline.trace.Trace;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "run",
    customSynopsis = "faultline run [OPTIONS] -- PROGRAM [ARG...]",
    description = "Record a program and analyse the recording.",
    footer = {
      "Examples:",
      "  faultline run --out report -- pigz -p 4 -c big.txt > big.txt.gz",
      "  faultline run --scheme ce,hb --error-exitcode 1 -- ./tests",
      RecordOptions.EXIT_STATUS_HELP
    })
final class RunCommand extends ProgramCommand {
  @Mixin private AnalysisOptions options = new AnalysisOptions();

  RunCommand(Terminal terminal) {
    super(terminal);
  }

  @Override
  AnalysisRequest request() {
    return options.request(rules.read(), report.jobs(), terminal);
  }

  @Override
  Analysis analyze(AnalysisRequest request, Control control) {
    try (Trace trace = record(request.rules(), control)) {
      return options.analyze(trace, request, control);
    }
  }

  /** A script that stops its server with SIGINT gets the whole analysis. */
  @Override
  boolean stopsWithProgram() {
    return terminal.animatesErr();
  }

  @Override
  int exitStatus(Digest digest, int otherwise) {
    return options.exitStatus(digest, otherwise);
  }
}
