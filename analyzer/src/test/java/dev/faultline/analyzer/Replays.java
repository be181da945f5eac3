package dev.faultline.analyzer;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.analysis.Analyzer;
import dev.faultline.analyzer.analysis.Checker;
import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.Schemes;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.Trace;
import dev.faultline.trace.text.TextTrace;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;

/** Replays a trace in a test: {@code Replays.of(text).recorded().run("ce").findings()}. */
public final class Replays {
  private final Trace trace;
  private Settings settings = Settings.DEFAULTS;
  private Schedule schedule = Schedule.LOGICAL;
  private Rules rules = Rules.NONE;
  private long seed;
  private int runs = 1;
  private int jobs = 1;
  private boolean stopAtFirst;
  private Path plans;
  private Control control = Control.none();

  private Replays(Trace trace) {
    this.trace = trace;
  }

  public static Replays of(Trace trace) {
    return new Replays(trace);
  }

  public static Replays of(String text) {
    return of(TextTrace.parse(text));
  }

  /** A file in sample-traces/litmus. */
  public static Replays litmus(String name) {
    return of(
        TextTrace.read(
            Path.of(System.getProperty("faultline.root"), "sample-traces", "litmus", name)));
  }

  public Replays recorded() {
    schedule = Schedule.RECORDED;
    return this;
  }

  public Replays seed(long value) {
    seed = value;
    return this;
  }

  public Replays runs(int count) {
    runs = count;
    return this;
  }

  public Replays jobs(int count) {
    jobs = count;
    return this;
  }

  public Replays plans(Path folder) {
    plans = folder;
    return this;
  }

  public Replays control(Control value) {
    control = value;
    return this;
  }

  public Replays stopAtFirst() {
    stopAtFirst = true;
    return this;
  }

  public Replays rules(String text) {
    rules = Rules.parse("rules", text);
    return this;
  }

  public <T> Replays set(Setting<T> setting, T value) {
    settings = settings.with(setting, value);
    return this;
  }

  public Replays set(String key, Object value) {
    Setting<?> setting =
        SchemeCatalog.BUILT_IN.settings().stream()
            .filter(s -> s.key().equals(key))
            .findFirst()
            .orElseThrow();
    settings = settings.withText(setting, value.toString());
    return this;
  }

  public Analysis analyze(List<SchemeType> types) {
    return Analyzer.analyze(trace, request(types), control, plans);
  }

  /** What {@code faultline check} would make of the trace. */
  public Analysis check() {
    try (Checker checker =
        new Checker(request(List.of(Schemes.find("wcp").orElseThrow())), control)) {
      return checker.finish(trace);
    }
  }

  public static AnalysisRequest checkRequest() {
    return new Replays(null).request(List.of(Schemes.find("wcp").orElseThrow()));
  }

  private AnalysisRequest request(List<SchemeType> types) {
    return new AnalysisRequest(
        types,
        settings,
        schedule,
        seed,
        runs,
        stopAtFirst,
        jobs,
        rules,
        OptionalInt.empty(),
        "test");
  }

  public Analysis analyze(String... ids) {
    return analyze(Arrays.stream(ids).map(id -> Schemes.find(id).orElseThrow()).toList());
  }

  public SchemeResult run(String id) {
    return analyze(id).schemes().get(0);
  }

  public SchemeResult run(SchemeType type) {
    return analyze(List.of(type)).schemes().get(0);
  }

  /** Gives a test's own model, which may wrap a real one and may steer, a replay to itself. */
  public SchemeResult observe(Function<Host, Scheme> model) {
    return run(
        new SchemeType() {
          @Override
          public SchemeInfo info() {
            return new SchemeInfo("observer", "RecordingObserver", "", "", false, List.of());
          }

          @Override
          public Scheme create(Settings unused, Host host) {
            return model.apply(host);
          }
        });
  }

  /** All that findings say but for their times, which differ between a walk and a replay. */
  public static List<List<Object>> untimed(List<Finding> findings) {
    return findings.stream()
        .map(
            one ->
                List.<Object>of(
                    one.kind(),
                    one.count(),
                    one.address(),
                    one.size(),
                    one.variable(),
                    one.access(),
                    one.other(),
                    one.threads(),
                    one.related(),
                    one.notes()))
        .toList();
  }

  /** The messages of one row of the traffic. */
  public static long messages(SchemeResult result, String name) {
    return result.traffic().stream()
        .filter(row -> row.messageClass().equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no traffic named " + name))
        .messages();
  }

  public static double metric(SchemeResult result, String name) {
    return result.metrics().stream()
        .filter(metric -> metric.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError("no metric named " + name))
        .value();
  }
}
