package dev.faultline.analyzer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.faultline.analyzer.cli.InProcess;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.analyzer.explore.Examinee;
import dev.faultline.analyzer.explore.Explorer;
import dev.faultline.analyzer.explore.Input;
import dev.faultline.models.result.Exploration;
import dev.faultline.trace.Trace;
import dev.faultline.trace.store.TraceStore;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Traces the programs in sample-traces/verdicts, whose README explains their comments. {@code
 * -Dverdicts=GLOB} picks some of them.
 */
class VerdictsIT {
  private static final Path FOLDER = Workbench.ROOT.resolve("sample-traces/verdicts");
  private static final List<String> JUDGED = List.of("ce", "hb", "wcp");

  /** The exit status of a program whose compiler leaves no evidence of its race. */
  private static final int SKIPPED = 77;

  /** One build of each race-free program is explored. None depends on timing. */
  private static final Set<String> EXPLORED = ConcurrentHashMap.newKeySet();

  private static final int TRIES = Integer.getInteger("tries", 9);

  private record Verdict(Path source, List<String> build, List<String> expected, boolean twin) {
    boolean racy() {
      return expected.contains("hb") || expected.contains("wcp");
    }

    boolean expects(String scheme) {
      return expected.contains(scheme) || (scheme.equals("wcp") && racy());
    }

    @Override
    public String toString() {
      return source.getFileName() + ": " + String.join(" ", build);
    }
  }

  @TestFactory
  Stream<DynamicTest> verdicts(@TempDir Path scratch) throws IOException {
    ExecutorService pool = Executors.newFixedThreadPool(2);
    List<DynamicTest> tests = new ArrayList<>();
    for (Verdict verdict : all()) {
      Workbench bench = new Workbench(Files.createTempDirectory(scratch, "verdict"));
      Future<?> outcome = pool.submit(() -> judge(verdict, bench));
      tests.add(dynamicTest(verdict.toString(), () -> await(outcome)));
    }
    pool.shutdown();
    assertThat(tests).isNotEmpty();
    return tests.stream();
  }

  private static void await(Future<?> outcome) throws Throwable {
    try {
      outcome.get();
    } catch (ExecutionException failure) {
      throw failure.getCause();
    }
  }

  private static List<Verdict> all() throws IOException {
    List<Path> sources = new ArrayList<>();
    try (var found = Files.newDirectoryStream(FOLDER, System.getProperty("verdicts", "*"))) {
      found.forEach(sources::add);
    }
    List<Verdict> verdicts = new ArrayList<>();
    for (Path source : sources.stream().sorted().toList()) {
      if (source.toString().matches(".*\\.c(pp)?")) {
        List<String> lines = Files.readAllLines(source);
        assertThat(headers(lines, "build")).as("builds of %s", source).isNotEmpty();
        for (List<String> build : headers(lines, "build")) {
          verdicts.add(new Verdict(source, build, headers(lines, "expect").get(0), false));
          for (List<String> expected : headers(lines, "twin")) {
            List<String> racy = Stream.concat(build.stream(), Stream.of("-DRACY")).toList();
            verdicts.add(new Verdict(source, racy, expected, true));
          }
        }
      }
    }
    return verdicts;
  }

  private static List<List<String>> headers(List<String> lines, String key) {
    String prefix = "// " + key + ": ";
    return lines.stream()
        .filter(line -> line.startsWith(prefix))
        .map(line -> List.of(line.substring(prefix.length()).split(" ")))
        .toList();
  }

  private static void judge(Verdict verdict, Workbench bench) {
    bench.run(verdict.build(), verdict.source(), "-o", "program").expectSuccess();
    String schemes =
        (verdict.racy() || verdict.expected().contains("no-race"))
            ? String.join(",", JUDGED)
            : "all";
    String said = recordAndAnalyze(verdict, schemes, bench);
    List<Map<String, String>> exceptions = bench.table("out/exceptions.csv");
    boolean stripped = verdict.build().contains("-s");
    Set<String> marked = stripped ? Set.of(":0") : markedLines(verdict.source(), bench);

    Set<String> reporting =
        exceptions.stream().map(row -> row.get("scheme")).collect(Collectors.toSet());
    List<String> expected = JUDGED.stream().filter(verdict::expects).toList();
    assertThat(reporting).as("%s%n%s", verdict, said).containsAll(expected);
    // Whether a twin's regions overlap can depend on the recording.
    assertThat(reporting)
        .as("%s%n%s", verdict, said)
        .isSubsetOf(verdict.twin() ? JUDGED : expected);
    assertThat(linesNamed(exceptions)).as("%s%n%s", verdict, said).isSubsetOf(marked);
    assertCheckAgrees(verdict, marked, bench);
    if (!verdict.racy()) {
      assertThat(bench.table("out/bugs.csv"))
          .as("%s%n%s", verdict, said)
          .extracting(row -> row.get("kind"))
          .isSubsetOf("thread-leak", "signal-unsafe");
      assertEveryScheduleWorks(verdict, bench);
    }
    if (verdict.expected().contains("every")) {
      assertThat(linesNamed(exceptions)).as("%s%n%s", verdict, said).containsAll(marked);
    }
    if (verdict.expected().contains("false-sharing")) {
      assertThat(linesNamed(bench.table("out/false-sharing.csv")))
          .as("false sharing in %s", verdict)
          .containsAnyElementsOf(marked);
    }
  }

  private static void assertEveryScheduleWorks(Verdict verdict, Workbench bench) {
    String name = verdict.source().getFileName().toString();
    if (!EXPLORED.add(name)) {
      return;
    }
    Examinee program =
        new Examinee(
            List.of(bench.path("program").toString()),
            Replays.checkRequest(),
            SourceSearch.NONE,
            null,
            false);
    try (Explorer explorer =
        new Explorer(
            program,
            Input.none(),
            Files.createDirectory(bench.path("tries")),
            new Explorer.Limits(TRIES, null, 0, false),
            Progress.NONE)) {
      assertThat(explorer.explore().analysis().exploration().story())
          .extracting(Exploration.Scene::sentence)
          .as("a failing schedule of %s", verdict)
          .isEmpty();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private static void assertCheckAgrees(Verdict verdict, Set<String> marked, Workbench bench) {
    try (Trace trace = TraceStore.open(bench.path("trace"))) {
      List<String> lines =
          Replays.of(trace).check().schemes().get(0).findings().stream()
              .flatMap(
                  finding -> Stream.of(finding.access().location(), finding.other().location()))
              .map(frame -> frame.file() + ":" + frame.line())
              .toList();
      assertThat(!lines.isEmpty())
          .as("whether a check finds a race in %s", verdict)
          .isEqualTo(verdict.racy());
      assertThat(lines).as("a check of %s", verdict).isSubsetOf(marked);
    }
  }

  /** Gives what the terminal shows. A new runtime for each analysis would slow the test. */
  private static String recordAndAnalyze(Verdict verdict, String schemes, Workbench bench) {
    var recorded = bench.faultline("record", "-o", "trace", "--", "./program");
    assumeFalse(recorded.status() == SKIPPED, recorded.err());
    assertThat(recorded.status()).as("%s%n%s", verdict, recorded.err()).isZero();
    StringWriter said = new StringWriter().append(recorded.err());
    int status =
        InProcess.faultline(
            said, "analyze", bench.path("trace"), "--scheme", schemes, "--out", bench.path("out"));
    assertThat(status).as("%s%n%s", verdict, said).isZero();
    return said.toString();
  }

  private static Set<String> markedLines(Path source, Workbench bench) {
    List<String> lines = bench.read(source.toString()).lines().toList();
    return IntStream.rangeClosed(1, lines.size())
        .filter(number -> lines.get(number - 1).contains("// HERE"))
        .mapToObj(number -> source + ":" + number)
        .collect(Collectors.toSet());
  }

  private static List<String> linesNamed(List<Map<String, String>> rows) {
    return rows.stream()
        .flatMap(
            row ->
                Stream.of("", "other_")
                    .map(side -> row.get(side + "file") + ":" + row.get(side + "line")))
        .distinct()
        .toList();
  }
}
