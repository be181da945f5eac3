package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.analysis.AnalysisRequest;
import dev.faultline.analyzer.analysis.Analyzer;
import dev.faultline.analyzer.analysis.MachineChoice;
import dev.faultline.analyzer.config.MachineFiles;
import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.analyzer.config.SettingsReader;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.analyzer.sample.SampleSettings;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import dev.faultline.reports.digest.Digest;
import dev.faultline.trace.Trace;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of an analysis, and the steps that {@code analyze} and {@code run} share. */
final class AnalysisOptions {
  @Option(
      names = "--scheme",
      paramLabel = "ID",
      split = ",",
      completionCandidates = SchemeIds.class,
      description =
          "The schemes to model (default: ce and those of plug-ins), from: ${COMPLETION-CANDIDATES}.")
  private @Nullable List<String> schemeNames;

  @Mixin private PluginOption plugins = new PluginOption();

  @Option(
      names = "--schedule",
      paramLabel = "MODE",
      description =
          "How to interleave the threads: logical, as if each had a core (the default), or"
              + " recorded, exactly as they ran.")
  private Schedule schedule = Schedule.LOGICAL;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Vary the logical schedule (default: 0).")
  private long seed;

  @Option(
      names = "--runs",
      paramLabel = "N",
      converter = Converters.Count.class,
      description = "Replay with N seeds and merge the findings (default: 1).")
  private int runs = 1;

  @Option(
      names = "--set",
      paramLabel = "KEY=VALUE",
      description = "Change a setting; may be repeated. 'faultline schemes --settings' lists them.")
  private List<String> assignments = new ArrayList<>();

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "Read settings from a TOML file. --set overrides it.")
  private @Nullable Path config;

  @Option(
      names = "--machine",
      paramLabel = "common|FILE",
      description = "Put all schemes on one machine, in place of each paper's own.")
  private @Nullable String machine;

  @Option(
      names = "--warmup",
      paramLabel = "N",
      converter = Converters.Instructions.class,
      description = "Fill the caches for N instructions, such as 10M, before anything is counted.")
  private @Nullable Long warmup;

  @Option(
      names = "--sample",
      paramLabel = "auto|off",
      description = "With auto, estimate a long run's costs from samples of it (default: off).")
  private @Nullable String sample;

  @Option(names = "--stop-at-first", description = "Stop each scheme at its first exception.")
  private boolean stopAtFirst;

  @Option(
      names = "--error-exitcode",
      paramLabel = "N",
      converter = Converters.Status.class,
      description = "Exit with N when an exception was found.")
  private int errorStatus;

  @Option(
      names = "--process",
      paramLabel = "N",
      description = "Analyse only this process, as 'faultline info' numbers them.")
  private @Nullable Integer process;

  /** For the jobs of a study alone. */
  @Option(names = "--shared-plans", hidden = true)
  private @Nullable Path plans;

  /** Checks everything that can be checked without a trace. */
  AnalysisRequest request(Rules rules, int jobs, Terminal terminal) {
    SchemeCatalog catalog = plugins.catalog();
    List<SchemeType> schemes =
        schemeNames == null ? catalog.defaults() : catalog.resolve(schemeNames);
    Settings settings = settings(catalog, schemes, terminal);
    MachineChoice choice = MachineChoice.of(schemes, settings);
    OptionalInt chosen = process == null ? OptionalInt.empty() : OptionalInt.of(process);
    return new AnalysisRequest(
        choice.schemes(),
        choice.settings(),
        schedule,
        seed,
        runs,
        stopAtFirst,
        jobs,
        rules,
        chosen,
        Main.version());
  }

  Analysis analyze(Trace trace, AnalysisRequest request, Control control) {
    return Analyzer.analyze(trace, request, control, plans);
  }

  int exitStatus(Digest digest, int otherwise) {
    boolean fails =
        errorStatus != 0
            && digest.analysis().schemes().stream()
                .flatMap(result -> result.findings().stream())
                .anyMatch(finding -> !digest.baseline().has(finding));
    return fails ? errorStatus : otherwise;
  }

  private Settings settings(SchemeCatalog catalog, List<SchemeType> schemes, Terminal terminal) {
    SettingsReader reader = new SettingsReader(catalog.settings());
    Settings settings =
        machine == null ? Settings.DEFAULTS : MachineFiles.read(machine, Path.of(""));
    settings = config == null ? settings : reader.withFile(settings, config);
    settings = warmup == null ? settings : settings.with(ReplayOptions.WARMUP, warmup);
    settings = sample == null ? settings : settings.withText(SampleSettings.MODE, sample);
    for (String assignment : assignments) {
      String[] parts = assignment.split("=", 2);
      if (parts.length < 2) {
        throw new UsageException("--set takes KEY=VALUE, not '" + assignment + "'");
      }
      Setting<?> setting = reader.find(parts[0]);
      settings = settings.withText(setting, parts[1]);
      if (readsSetting(catalog.all(), setting)
          && !readsSetting(schemes, setting)
          && !CommonMachine.settings().contains(setting)) {
        terminal.say(
            setting.key() + " has no effect, since --scheme names no scheme that reads it");
      }
    }
    return settings;
  }

  private static boolean readsSetting(List<SchemeType> schemes, Setting<?> setting) {
    return schemes.stream()
        .flatMap(scheme -> scheme.settings().stream())
        .anyMatch(read -> read.key().equals(setting.key()));
  }

  /** The values that help and shell completion offer. */
  static final class SchemeIds implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return SchemeCatalog.BUILT_IN.names().iterator();
    }
  }
}
