package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.Analyzer;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.describe.Symbolizer;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.analyzer.record.RecordOutcome;
import dev.faultline.analyzer.record.Recording;
import dev.faultline.analyzer.record.RecordingObserver;
import dev.faultline.analyzer.record.launch.Ending;
import dev.faultline.analyzer.record.launch.Installation;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.launch.RecordRequest;
import dev.faultline.analyzer.record.launch.ThreadOrder;
import dev.faultline.analyzer.record.window.Window;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import dev.faultline.trace.Trace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.store.TraceStore;
import dev.faultline.trace.x86.Disassembler;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import picocli.CommandLine.Command;

@Command(
    name = "doctor",
    description = "Check the installation, and say how to mend it.",
    footer = "The exit status is 0 when every check passes, and 125 otherwise.")
final class DoctorCommand implements Callable<Integer> {
  private static final String TRIAL_PROGRAM = "/bin/true";

  private final Terminal terminal;

  DoctorCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    boolean healthy = check("Java", DoctorCommand::java);
    healthy &= check("Capstone", DoctorCommand::capstone);
    healthy &= check("symbols", DoctorCommand::symbols);
    healthy &= check("recorder", DoctorCommand::recorder) && check("trial", this::trial);
    return healthy ? ExitStatus.DONE : ExitStatus.OWN_FAILURE;
  }

  private boolean check(String name, Supplier<String> probe) {
    try {
      print("ok", name, probe.get());
      return true;
    } catch (RecordException | TraceException fault) {
      print("FAILED", name, String.valueOf(fault.getMessage()));
      return false;
    }
  }

  private void print(String verdict, String name, String detail) {
    terminal.out().printf("%-7s %-9s %s%n", verdict, name, Words.visible(detail)).flush();
  }

  private static String java() {
    return System.getProperty("java.version")
        + " in "
        + System.getProperty("java.home")
        + ", with a heap of up to "
        + Numbers.bytes((double) Runtime.getRuntime().maxMemory());
  }

  private static String capstone() {
    Optional<String> failure = Disassembler.failure();
    if (failure.isPresent()) {
      throw fault(
          "the disassembler does not load ("
              + failure.get()
              + "); build or install Faultline again");
    }
    return "the disassembler loads";
  }

  private static String symbols() {
    try (Symbolizer symbolizer = Symbolizer.start(SourceSearch.NONE)) {
      Path library = Path.of(System.getProperty("java.home"), "lib", "server", "libjvm.so");
      if (symbolizer.describeFile(library).equals(FileFacts.UNKNOWN)) {
        throw fault(
            "faultline-symbolizer does not run; install elfutils (on Debian: apt install libdw1),"
                + " or build Faultline again");
      }
      return "the ELF and DWARF reader runs";
    }
  }

  private static String recorder() {
    Installation installation = Installation.find();
    return "built from Valgrind " + installation.version();
  }

  private String trial() {
    try (TemporaryTrace temporary = new TemporaryTrace()) {
      Path folder = temporary.folder();
      RecordOutcome outcome =
          Recording.run(
              new RecordRequest(
                  List.of(TRIAL_PROGRAM),
                  folder,
                  Window.WHOLE_RUN,
                  ThreadOrder.PARALLEL,
                  List.of(),
                  Long.MAX_VALUE,
                  false,
                  SourceSearch.NONE,
                  Ending.NEVER,
                  null),
              RecordingObserver.none());
      if (outcome.exitStatus() != 0 || !outcome.complete()) {
        throw fault(
            TRIAL_PROGRAM
                + " ended with status "
                + outcome.exitStatus()
                + " under the recorder. "
                + String.join(" ", outcome.warnings()));
      }
      try (Trace trace = TraceStore.open(folder)) {
        Analyzer.analyze(
            trace, new AnalysisOptions().request(Rules.NONE, 1, terminal), Control.none(), null);
      }
      return RecordOptions.describe(outcome) + " from " + TRIAL_PROGRAM + ", and analysed them";
    }
  }

  private static RecordException fault(String message) {
    return new RecordException(RecordException.FAILED, message);
  }
}
