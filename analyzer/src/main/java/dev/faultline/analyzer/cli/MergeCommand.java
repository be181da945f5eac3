package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.findings.ReportMerger;
import dev.faultline.models.result.Analysis;
import dev.faultline.reports.Reports;
import dev.faultline.reports.TerminalSummary;
import dev.faultline.reports.digest.Digest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "merge",
    description = "Join the reports of separate runs into one.",
    footer = {
      "Example:",
      "  faultline merge reports/* --out all",
      "The exit status is 0 whatever was found, 2 for wrong usage and 3 for unreadable input."
    })
final class MergeCommand implements Callable<Integer> {
  @Parameters(arity = "1..*", paramLabel = "DIR", description = "A folder that --out has filled.")
  private List<Path> folders = new ArrayList<>();

  @Option(
      names = "--out",
      required = true,
      paramLabel = "DIR",
      description = "Write the joined reports here.")
  private Path out = Path.of("");

  private final Terminal terminal;

  MergeCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    ReportOptions.checkWritable(out);
    List<Path> distinct = new ArrayList<>();
    for (Path folder : folders) {
      if (SavedReports.isIn(folder, out)) {
        throw new UsageException(
            "the joined report would replace " + folder + "; choose another --out");
      }
      if (distinct.stream().noneMatch(earlier -> SavedReports.isSame(earlier, folder))) {
        distinct.add(folder);
      }
    }
    List<String> command = new ArrayList<>(List.of("faultline", "merge"));
    distinct.forEach(folder -> command.add(folder.toString()));
    List<Analysis> analyses = distinct.stream().map(SavedReports::analysis).toList();
    Digest digest = Digest.of(ReportMerger.merge(analyses, command, Main.version()));
    Reports.write(digest, out);
    TerminalSummary.print(digest, terminal.out(), terminal.coloursOut());
    terminal.out().println("Report: " + out.resolve(Reports.HTML));
    return ExitStatus.DONE;
  }
}
