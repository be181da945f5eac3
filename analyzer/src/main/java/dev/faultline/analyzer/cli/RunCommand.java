package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.record.RecordOutcome;
import dev.faultline.models.result.Analysis;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "run",
    customSynopsis = "faultline run [OPTIONS] -- PROGRAM [ARG...]",
    description = "Record a program and analyse the recording.",
    footer = {
      "Examples:",
      "  faultline run --out report -- pigz -p 4 -c big.txt > big.txt.gz",
      "  faultline run --scheme wcp --error-exitcode 1 -- ./tests",
      RecordOptions.EXIT_STATUS_HELP
    })
final class RunCommand implements Callable<Integer> {
  @Mixin private AnalysisOptions analysisOptions = new AnalysisOptions();
  @Mixin private RulesOption rules = new RulesOption();

  @Option(
      names = {"-o", "--output"},
      paramLabel = "TRACE",
      description = "Keep the trace in this folder. Without it, none is kept.")
  private @Nullable Path kept;

  @Mixin private RecordOptions recordOptions = new RecordOptions();
  private final Terminal terminal;

  RunCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    checkFoldersApart();
    AnalysisRequest request = analysisOptions.request(rules.read(), terminal);
    Path folder = kept == null ? TemporaryTrace.create() : kept;
    RecordOutcome outcome;
    Trace trace;
    try {
      outcome = recordOptions.record(folder, request.rules());
      trace = TraceStore.open(folder);
    } finally {
      // An open trace stays readable, so nothing is left behind however the analysis ends.
      if (kept == null) {
        TraceStore.delete(folder);
      }
    }
    terminal.say(RecordOptions.describe(outcome) + (kept == null ? "" : " in " + kept));
    Analysis analysis;
    try (trace) {
      analysis = analysisOptions.analyze(trace, request, terminal);
    }
    analysisOptions.present(analysis, terminal.err(), terminal.coloursErr());
    return analysisOptions.exitStatus(analysis, outcome.exitStatus());
  }

  private void checkFoldersApart() {
    Path out = analysisOptions.out();
    if (kept != null
        && out != null
        && out.toAbsolutePath().normalize().startsWith(kept.toAbsolutePath().normalize())) {
      throw new UsageException(
          "the reports cannot go inside the trace; give --out and -o different folders");
    }
  }
}
