package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.PluginJars;
import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.api.TraceAnalysis;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.trace.Trace;
import dev.faultline.trace.text.TextTrace;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plug-ins that are written against release 0.1.0's interfaces, some of them badly. */
class PluginTest {
  private static final String TEMPLATE =
      """
      import dev.faultline.models.*;
      import dev.faultline.models.result.*;
      import dev.faultline.models.settings.*;
      import dev.faultline.trace.event.*;
      import java.util.*;
      public class Mine implements SchemeType {
        String id = "mine", key = "mine.Delay";
        { START }
        Setting<Integer> delay = Setting.integer(key, 7, 0, 9999, "Cycles for each batch");
        public SchemeInfo info() { return new SchemeInfo(id, "Mine", "", "all", false, List.of()); }
        public List<Setting<?>> settings() { return List.of(delay); }
        public Scheme create(Settings settings, Host host) {
          return new Scheme() {
            public int access(ModelThread thread, AccessBatch batch, int from, int to) {
              ACCESS
              host.raise(ExceptionKind.WAW, batch.address[from], 1, thread.id(), batch.site[from], -1, -1);
              return to;
            }
            public void measure(Measurements out, Map<String, Measurements> baselines) {
              MetricGroup group = MetricGroup.table("Mine");
              out.metric(group, "delay", "Delay", settings.get(delay), "cycles", "As set");
              MEASURE
            }
          };
        }
      }
      """;

  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();
  @TempDir private Path folder;

  @BeforeEach
  void writeTrace() throws IOException {
    Files.writeString(folder.resolve("race"), "T0|w(x)|a.c:1\nT1|w(x)|a.c:2\nT0|r(x)|a.c:3\n");
  }

  @Test
  void appearsInTheListsAndInEveryReport() throws IOException {
    build("", "");
    assertThat(execute("schemes --plugin ~/Mine.jar mine")).isZero();
    assertThat(out.toString()).contains("mine: Mine", "mine.Delay=7");
    String twice = "--plugin ~/Mine.jar --plugin ~/./Mine.jar";
    assertThat(execute("analyze ~/race " + twice + " --set mine.delay=12 --out ~/o")).isZero();
    assertThat(folder.resolve("o/metrics.csv")).content().contains("ce,", "mine,delay,12");
    for (String report : List.of("exceptions.csv", "report.json", "report.sarif", "report.html")) {
      assertThat(folder.resolve("o").resolve(report)).content().contains("mine");
    }
  }

  @Test
  void oneThatSteersUnannouncedChangesNoOtherScheme() throws IOException {
    Path jar = build("ACCESS", "thread.charge(thread.id() == 0 ? 9999 : 0);");
    Trace trace = TextTrace.parse(RandomTraces.racy(1, 3, 300));
    Analysis beside =
        new TraceAnalysis().plugin(jar).schemes("ce", "hb", "mine").jobs(1).analyze(trace);
    Analysis alone = new TraceAnalysis().schemes("ce", "hb").jobs(1).analyze(trace);
    assertThat(alone.raisedAnything()).isTrue();
    assertThat(beside.schemes())
        .hasSize(3)
        .startsWith(alone.schemes().toArray(SchemeResult[]::new));
    assertThat(beside.sharing()).isEqualTo(alone.sharing());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          START   | id = "CE";                         | 2   | Mine.jar has a scheme with the id 'CE', which is taken
          START   | id = "a,b";                        | 2   | make the id of letters
          START   | id = null;                         | 2   | Mine gives null
          START   | key = "cores";                     | 2   | setting 'cores' is taken
          START   | id.charAt(9);                      | 2   | Mine.jar failed in Mine.<init> (Mine.java:8)
          ACCESS  | batch.bits[-1]++;                  | 125 | Mine.jar failed in Mine$1.access (Mine.java:15)
          ACCESS  | if (to > 0) return from;           | 125 | the scheme mine returned 0 from access(0,
          ACCESS  | thread.block();                    | 125 | the scheme mine left every thread waiting
          MEASURE | out.metric(group, "x", "", 0 / 0.0, "", "");  | 125 | 'x' the value NaN
          MEASURE | out.metric(group, "exceptions", "", 1, "", ""); | 125 | whose name is taken
          """)
  void aFaultIsNamed(String place, String code, int status, String message) throws IOException {
    build(place, code);
    assertRefused("~/Mine.jar", status, message);
  }

  @Test
  void aTimedOneStaysInBothPlotsWithoutAStorageMetric() throws IOException {
    buildTimed("machine.charge(1);");
    assertThat(execute("analyze ~/race --plugin ~/Timed.jar --machine common --out ~/o")).isZero();
    assertThat(
            Files.readString(folder.resolve("o/report.html"))
                .replace("&#34;", "'")
                .replace("&quot;", "'"))
        .containsPattern("Slowdown against traffic[^>]*'series':'timed'")
        .containsPattern(
            "Slowdown against storage[^>]*'series':'timed \\(storage not reported\\)'");
  }

  @Test
  void aTimedOnesFaultIsNamed() throws IOException {
    buildTimed("machine.charge(-1);");
    assertRefused("~/Timed.jar", 125, "cannot be -1 cycles");
    buildTimed("machine.messages(\"data\", \"\");");
    assertRefused("~/Timed.jar", 125, "already has a class 'data'");
  }

  private void buildTimed(String atAccess) throws IOException {
    String source =
"""
import dev.faultline.models.*;
import dev.faultline.models.result.*;
import dev.faultline.models.settings.*;
import dev.faultline.models.timing.*;
import dev.faultline.trace.event.*;
public class Timed implements TimedWatcherType {
  public SchemeInfo info() { return new SchemeInfo("timed", "T", "", "", false, java.util.List.of()); }
  public Watcher watch(Settings settings, Host host, TimedMachine machine) {
    return new Watcher() {
      public void access(ThreadView thread, AccessBatch batch, int from, int to) { ACCESS }
      public void measure(Measurements out) {}
    };
  }
}
""";
    PluginJars.build(folder, "Timed", source.replace("ACCESS", atAccess), "Timed");
  }

  @Test
  void aFileThatIsNoPluginIsNamed() throws IOException {
    assertRefused("~/absent.jar", 3, "absent.jar: no such file");
    assertRefused("~/race", 3, "race: it is not a jar");
    PluginJars.build(folder, "Empty", "class Empty {}", "");
    assertRefused("~/Empty.jar", 2, "provides no scheme; name its class in");
    PluginJars.build(folder, "Typo", "class Typo {}", "Typ");
    assertRefused("~/Typo.jar", 2, "Provider Typ not found");
  }

  private void assertRefused(String jar, int status, String message) {
    assertThat(execute("analyze ~/race --out ~/o --plugin " + jar))
        .as(err.toString())
        .isEqualTo(status);
    assertThat(err.toString()).contains(message).doesNotContain("\tat ", "internal error");
    assertThat(folder.resolve("o")).doesNotExist();
  }

  private Path build(String place, String code) throws IOException {
    String source = TEMPLATE.replace(place, code).replaceAll("START|ACCESS|MEASURE", "");
    return PluginJars.build(folder, "Mine", source, "Mine");
  }

  private int execute(String command) {
    return Main.execute(
        new Terminal(new PrintWriter(out), new PrintWriter(err), false, false, false),
        Arrays.stream(command.split(" "))
            .map(word -> word.replace("~", folder.toString()))
            .toArray(String[]::new));
  }
}
