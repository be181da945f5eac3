package dev.faultline.analyzer.record.launch;

import dev.faultline.analyzer.record.schedule.Directions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;

/** The command that runs a program under the recorder. */
public record ValgrindCommand(Installation installation, Session session, RecordRequest request) {
  public static final int MAX_LIVE_THREADS = 2048;

  List<String> programWords() {
    return request.command();
  }

  public List<String> words() {
    return words(programWords(), word -> word);
  }

  /** With the program's words as they are given here, and the others spelt to match. */
  List<String> words(List<String> program, UnaryOperator<String> spelling) {
    List<String> words = new ArrayList<>(options());
    words.replaceAll(spelling);
    words.add("--");
    // The path comes before argv. Valgrind finds a name itself, but only if there is a PATH.
    boolean findable = System.getenv("PATH") != null || program.get(0).contains("/");
    words.add(
        findable
            ? program.get(0)
            : spelling.apply(ProgramFile.find(programWords().get(0)).toString()));
    words.addAll(program);
    return words;
  }

  private List<String> options() {
    Directions directions = request.directions();
    int mostThreads =
        Math.min(MAX_LIVE_THREADS, directions == null ? MAX_LIVE_THREADS : directions.mostThreads);
    List<String> command = new ArrayList<>();
    command.add(installation.recorder().toString());
    command.addAll(
        List.of(
            "--tool=faultline",
            "--command-line-only=yes",
            "--quiet",
            // The tool opens the log itself.
            "--log-fd=-1",
            "--vgdb=no",
            "--sanity-level=0",
            "--fair-sched=yes",
            "--trace-children=yes",
            // Valgrind leaves its first slot unused.
            "--max-threads=" + (mostThreads + 1),
            // Valgrind fills this much for each thread. The tool has no need of the usual 1 MB.
            "--valgrind-stacksize=262144",
            // Chasing would hide calls, and run both arms of some branches.
            "--vex-guest-chase=no",
            "--skip=" + request.window().skip(),
            "--limit=" + request.window().limit(),
            "--session=" + session.folder(),
            "--consumer=" + ProcessHandle.current().pid()));
    command.add("--order=" + request.order().name().toLowerCase(Locale.ROOT));
    if (directions != null) {
      command.add("--control=" + session.file(Session.CONTROL));
    }
    if (directions != null && directions.needsGdb()) {
      command.addAll(List.of("--vgdb=full", "--vgdb-prefix=" + session.gdbPrefix()));
    }
    return command;
  }
}
