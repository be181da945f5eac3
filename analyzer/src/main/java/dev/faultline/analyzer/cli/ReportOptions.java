package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.control.Deadline;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.models.result.Analysis;
import dev.faultline.reports.ReportException;
import dev.faultline.reports.Reports;
import dev.faultline.reports.TerminalSummary;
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
      names = "--jobs",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Use N cores (default: all). The results do not depend on it.")
  private int jobs = Runtime.getRuntime().availableProcessors();

  @Option(names = "--timings", description = "Print the time that each stage and model took.")
  private boolean timed;

  int jobs() {
    return jobs;
  }

  /**
   * Refuses a folder that the reports cannot go to.
   *
   * @param trace where a trace will be kept, if one will
   */
  void checkFolder(@Nullable Path trace) {
    if (out == null) {
      return;
    }
    if (trace != null
        && out.toAbsolutePath().normalize().startsWith(trace.toAbsolutePath().normalize())) {
      throw new UsageException(
          "the reports cannot go inside the trace; give --out and -o different folders");
    }
    try {
      Reports.checkWritable(out);
    } catch (ReportException refusal) {
      throw new UsageException(String.valueOf(refusal.getMessage()));
    }
  }

  Control control(Progress progress) {
    return new Control(progress, timed ? Timings.on() : Timings.OFF, new Deadline());
  }

  /** Writes the reports and prints the summary. Either is done even when the other fails. */
  void present(
      Analysis analysis, PrintWriter summary, boolean colour, Timings timings, Terminal terminal) {
    timings.run(
        "report",
        () -> {
          try {
            if (out != null) {
              Reports.write(analysis, out);
            }
          } finally {
            TerminalSummary.print(analysis, summary, colour);
          }
        });
    if (out != null) {
      summary.println("Report: " + out.resolve("report.html"));
    }
    if (timed) {
      summary.flush();
      print(timings, terminal.err());
    }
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
