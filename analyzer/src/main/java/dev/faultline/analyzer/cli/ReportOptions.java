package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Deadline;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.models.result.Analysis;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.Reports;
import dev.faultline.reports.TerminalSummary;
import dev.faultline.reports.digest.Baseline;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.text.Words;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that reports findings, and the steps that go with them. */
final class ReportOptions {
  private static final double NANOS_PER_SECOND = 1e9;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description =
          "Write the HTML, JSON, SARIF and CSV reports here. Without it, only the summary is printed.")
  private @Nullable Path out;

  @Option(
      names = "--baseline",
      paramLabel = "REPORT.json",
      description = "Print, and fail on, only what this earlier report does not have.")
  private @Nullable Path baselineFile;

  @Option(
      names = "--gen-rules",
      paramLabel = "FILE",
      description = "Write rules that suppress what was found to this new file.")
  private @Nullable Path generatedRules;

  @Option(
      names = "--jobs",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Use N cores (default: all). The results do not depend on it.")
  private int jobs = Runtime.getRuntime().availableProcessors();

  @Option(names = "--timings", description = "Print the time that each stage and model took.")
  private boolean timed;

  private Baseline baseline = Baseline.NONE;

  int jobs() {
    return jobs;
  }

  /**
   * Reads the baseline, and refuses a folder or file that cannot be written.
   *
   * @param trace where a trace will be kept, if one will
   */
  void prepare(@Nullable Path trace) {
    if (generatedRules != null) {
      new GeneratedRules(generatedRules).check();
    }
    if (baselineFile != null) {
      baseline = SavedReports.baseline(baselineFile);
    }
    if (out == null) {
      return;
    }
    if (baselineFile != null && SavedReports.isIn(baselineFile, out)) {
      throw new UsageException(
          "the new report would replace the baseline; copy that elsewhere, or choose another --out");
    }
    if (trace != null
        && out.toAbsolutePath().normalize().startsWith(trace.toAbsolutePath().normalize())) {
      throw new UsageException(
          "the reports cannot go inside the trace; give --out and -o different folders");
    }
    checkWritable(out);
  }

  static void checkWritable(Path folder) {
    try {
      Reports.checkWritable(folder);
    } catch (ReportException refusal) {
      throw new UsageException(String.valueOf(refusal.getMessage()));
    }
  }

  Control control(Progress progress) {
    return new Control(progress, timed ? Timings.on() : Timings.OFF, new Deadline());
  }

  /** Writes the reports and prints the summary. Either is done even when the other fails. */
  Digest present(
      Analysis analysis, PrintWriter summary, boolean colour, Timings timings, Terminal terminal) {
    Digest digest = Digest.of(analysis, baseline);
    timings.run(
        "report",
        () -> {
          try {
            if (out != null) {
              Reports.write(digest, out);
            }
            if (generatedRules != null) {
              new GeneratedRules(generatedRules).write(analysis);
            }
          } finally {
            TerminalSummary.print(digest, summary, colour);
          }
        });
    if (generatedRules != null) {
      summary.println("Rules: " + generatedRules);
    }
    if (out != null) {
      summary.println("Report: " + out.resolve(Reports.HTML));
    }
    if (timed) {
      summary.flush();
      print(timings, terminal.err());
    }
    return digest;
  }

  private static void print(Timings timings, PrintWriter err) {
    err.println("elapsed s  processor s  stage or model");
    timings
        .totals()
        .forEach(
            (name, spent) ->
                err.printf(
                    Locale.ROOT,
                    "%9.2f  %11.2f  %s%n",
                    (double) spent.elapsed() / NANOS_PER_SECOND,
                    (double) spent.processor() / NANOS_PER_SECOND,
                    Words.visible(name)));
  }
}
