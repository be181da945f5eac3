package dev.faultline.analyzer.api;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.analysis.Analyzer;
import dev.faultline.analyzer.config.MachineFiles;
import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.analyzer.config.SettingsReader;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.analyzer.sample.SampleSettings;
import dev.faultline.models.SchemeType;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;

/**
 * What {@code faultline analyze} does, for a Java program. Each method is the option of its name,
 * with the same default:
 *
 * <pre>{@code
 * Analysis results = new TraceAnalysis().schemes("ce", "hb").set("cores", 4).analyze(trace);
 * }</pre>
 *
 * <p>A mistake in the choices is a {@link SettingException}.
 */
public final class TraceAnalysis {
  private final List<String> names = new ArrayList<>();
  private final Map<String, String> assignments = new LinkedHashMap<>();
  private SchemeCatalog catalog = SchemeCatalog.BUILT_IN;
  private Schedule schedule = Schedule.LOGICAL;
  private Settings machine = Settings.DEFAULTS;
  private Rules rules = Rules.NONE;
  private long seed;
  private int runs = 1;
  private int jobs = Runtime.getRuntime().availableProcessors();

  public TraceAnalysis schemes(String... ids) {
    names.addAll(List.of(ids));
    return this;
  }

  /** Adds a scheme of the caller's own, which needs no jar. */
  public TraceAnalysis scheme(SchemeType type) {
    catalog = catalog.with(type, type.getClass().getName());
    return schemes(type.info().id());
  }

  public TraceAnalysis plugin(Path jar) {
    catalog = catalog.withPlugins(List.of(jar));
    return this;
  }

  public TraceAnalysis machine(String commonOrFile) {
    machine = MachineFiles.read(commonOrFile, Path.of(""));
    return this;
  }

  public TraceAnalysis set(String key, Object value) {
    assignments.put(key, Setting.format(value));
    return this;
  }

  /** As {@code --schedule recorded}. */
  public TraceAnalysis recordedSchedule() {
    schedule = Schedule.RECORDED;
    return this;
  }

  /** As {@code --sample auto}. */
  public TraceAnalysis sampled() {
    return set(SampleSettings.MODE.key(), SampleSettings.Mode.AUTO);
  }

  public TraceAnalysis rules(Path file) {
    rules = Rules.read(file);
    return this;
  }

  public TraceAnalysis seed(long first) {
    seed = first;
    return this;
  }

  public TraceAnalysis runs(int count) {
    runs = atLeastOne("runs", count);
    return this;
  }

  public TraceAnalysis jobs(int cores) {
    jobs = atLeastOne("jobs", cores);
    return this;
  }

  /** Replays the trace, and leaves it open. */
  public Analysis analyze(Trace trace) {
    SettingsReader reader = new SettingsReader(catalog.settings());
    Settings settings = machine;
    for (Map.Entry<String, String> assignment : assignments.entrySet()) {
      settings = settings.withText(reader.find(assignment.getKey()), assignment.getValue());
    }
    AnalysisRequest request =
        new AnalysisRequest(
            names.isEmpty() ? catalog.defaults() : catalog.resolve(names),
            settings,
            schedule,
            seed,
            runs,
            false,
            jobs,
            rules,
            OptionalInt.empty(),
            Analyzer.version());
    return Analyzer.analyze(trace, request, Control.none(), null);
  }

  private static int atLeastOne(String name, int count) {
    if (count < 1) {
      throw new SettingException(name + " must be at least 1, not " + count);
    }
    return count;
  }
}
