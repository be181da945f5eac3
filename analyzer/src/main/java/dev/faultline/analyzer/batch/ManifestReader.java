package dev.faultline.analyzer.batch;

import dev.faultline.analyzer.analysis.MachineChoice;
import dev.faultline.analyzer.config.MachineFiles;
import dev.faultline.analyzer.config.SchemeCatalog;
import dev.faultline.analyzer.config.SettingsReader;
import dev.faultline.analyzer.rules.Rules;
import dev.faultline.analyzer.sample.SampleSettings;
import dev.faultline.models.SchemeType;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a manifest, and finds its mistakes before anything runs. */
final class ManifestReader {
  private static final List<String> KEYS =
      List.of(
          "title",
          "include",
          "workload",
          "plugin",
          "plugins",
          "schemes",
          "as_in_papers",
          "machine",
          "threads",
          "seeds",
          "recordings",
          "schedule",
          "rules",
          "roi",
          "skip",
          "limit",
          "warmup",
          "sample",
          "settings",
          "sweep",
          "timeout",
          "memory",
          "slurm");
  private static final List<String> SLURM_KEYS =
      List.of("cluster", "partition", "account", "time", "memory", "cores", "scratch", "options");
  private static final Pattern SLURM_TIME = Pattern.compile("(\\d+-)?\\d+(:\\d+){0,2}");
  private static final List<String> OWN_OPTIONS =
      List.of(
          "--array",
          "--dependency",
          "--job-name",
          "--output",
          "--error",
          "--chdir",
          "--wait",
          "--wrap");
  private static final int MOST_CORES = 1024;
  private static final int MOST_RECORDINGS = 1000;

  private final Section top;
  private final List<Path> plugins;
  private final SchemeCatalog catalog;
  private final SettingsReader known;

  private ManifestReader(Section top) {
    this.top = top;
    top.allowOnly(KEYS);
    // As on the command line, and as the list that it may be.
    String key = top.has("plugin") ? "plugin" : "plugins";
    if (top.has("plugin") && top.has("plugins")) {
      throw top.mistake("plugins", "plugin and plugins are the same key; remove one");
    }
    plugins = top.texts(key).stream().map(top.folder()::resolve).toList();
    for (Path jar : plugins) {
      if (!Files.isRegularFile(jar)) {
        throw top.mistake(key, "there is no plug-in " + jar);
      }
    }
    catalog = top.at(List.of(key), () -> SchemeCatalog.BUILT_IN.withPlugins(plugins));
    known = new SettingsReader(catalog.settings());
  }

  /** Throws a {@link SettingException} that names the line of the first mistake. */
  static Manifest read(Path file, List<String> schemesInstead, @Nullable String machineInstead) {
    return new ManifestReader(Section.read(file)).read(stem(file), schemesInstead, machineInstead);
  }

  static String stem(Path file) {
    return String.valueOf(file.getFileName()).replaceFirst("(?i)\\.toml$", "");
  }

  private Manifest read(
      String defaultTitle, List<String> schemesInstead, @Nullable String machineInstead) {
    List<String> names = top.texts("schemes");
    List<SchemeType> listed =
        names.isEmpty()
            ? catalog.defaults()
            : top.at(List.of("schemes"), () -> catalog.resolve(names));
    List<SchemeType> schemes = schemesInstead.isEmpty() ? listed : catalog.resolve(schemesInstead);
    Map<String, String> fixed = new LinkedHashMap<>();
    settings("settings", Map.of()).forEach((key, values) -> fixed.put(key, values.get(0)));
    if (top.has("warmup") && fixed.put("warmup", "" + top.instructions("warmup")) != null) {
      throw top.mistake("warmup", "warmup is set twice; remove one");
    }
    if (top.has("sample")) {
      top.at(
          List.of("sample"),
          () -> Settings.DEFAULTS.withText(SampleSettings.MODE, top.text("sample")));
      if (fixed.put("sample", top.text("sample")) != null) {
        throw top.mistake("sample", "sample is set twice; remove one");
      }
    }
    Map<String, List<String>> sweep = settings("sweep", fixed);
    Settings machine = machine(machineInstead);
    for (Setting<?> part : MachineFiles.SETTINGS) {
      if (machine.isChosen(part) && !sweep.containsKey(part.key())) {
        fixed.putIfAbsent(part.key(), Setting.format(machine.get(part)));
      }
    }
    Manifest manifest =
        new Manifest(
            top.has("title") ? top.text("title") : defaultTitle,
            WorkloadReader.read(top),
            plugins,
            schemes.stream().map(type -> type.info().id()).toList(),
            top.flag("as_in_papers"),
            top.numbers("threads", 1, WorkloadReader.MOST_THREADS),
            top.has("seeds") ? top.numbers("seeds", 0, Long.MAX_VALUE) : List.of(0L),
            top.count("recordings", MOST_RECORDINGS),
            schedule(),
            rules(),
            fixed,
            sweep,
            top.seconds("timeout"),
            top.megabytes("memory"),
            slurm(top.table("slurm")));
    checkCombinations(manifest, schemes);
    return manifest;
  }

  private Settings machine(@Nullable String instead) {
    if (instead != null) {
      return MachineFiles.read(instead, Path.of(""));
    }
    if (!top.has("machine")) {
      return Settings.DEFAULTS;
    }
    String choice = top.text("machine");
    return top.at(List.of("machine"), () -> MachineFiles.read(choice, top.folder()));
  }

  private Map<String, List<String>> settings(String table, Map<String, String> fixed) {
    Section section = top.table(table);
    Map<String, List<String>> chosen = new LinkedHashMap<>();
    for (List<String> path : section.paths()) {
      Setting<?> setting = section.at(path, () -> known.find(String.join(".", path)));
      List<String> values = new ArrayList<>();
      for (Object value : section.values(path)) {
        values.add(section.at(path, () -> Setting.format(setting.parse(value.toString()))));
      }
      if (values.size() > 1 && table.equals("settings")) {
        throw section.mistake(path, setting.key() + " has several values; move it to [sweep]");
      }
      if (values.stream().distinct().count() < values.size()) {
        throw section.mistake(path, setting.key() + " has a value twice; remove one");
      }
      if (chosen.put(setting.key(), values) != null || fixed.containsKey(setting.key())) {
        throw section.mistake(path, setting.key() + " is set twice; remove one");
      }
    }
    return chosen;
  }

  private void checkCombinations(Manifest manifest, List<SchemeType> schemes) {
    List<String> where = List.of(top.has("sweep") ? "sweep" : "settings");
    for (Map<String, String> point : top.at(where, () -> StudyPlan.points(manifest))) {
      Settings settings = Settings.DEFAULTS;
      for (Map.Entry<String, String> entry : point.entrySet()) {
        settings = settings.withText(known.find(entry.getKey()), entry.getValue());
      }
      try {
        MachineChoice.of(schemes, settings);
        SampleSettings.refuseConflicts(settings, schedule().equals("recorded"), false);
      } catch (SettingException misfit) {
        throw top.mistake(where, "with " + point + ": " + misfit.getMessage());
      }
    }
  }

  private String schedule() {
    String schedule =
        top.has("schedule") ? top.text("schedule").toLowerCase(Locale.ROOT) : "logical";
    if (!List.of("logical", "recorded").contains(schedule)) {
      throw top.mistake("schedule", "schedule must be \"logical\" or \"recorded\"");
    }
    return schedule;
  }

  private @Nullable Path rules() {
    if (!top.has("rules")) {
      return null;
    }
    Path file = top.folder().resolve(top.text("rules"));
    if (!Files.isRegularFile(file)) {
      throw top.mistake("rules", "there is no rules file " + file);
    }
    // For its mistakes, which every job would otherwise find.
    Rules.read(file);
    return file;
  }

  private Manifest.Slurm slurm(Section section) {
    section.allowOnly(SLURM_KEYS);
    List<String> options = new ArrayList<>();
    for (String key : List.of("cluster", "partition", "account")) {
      if (section.has(key)) {
        options.add("--" + key + "=" + section.text(key));
      }
    }
    if (section.has("time")) {
      String time = section.text("time");
      boolean slurmsForm = SLURM_TIME.matcher(time).matches();
      options.add("--time=" + (slurmsForm ? time : "0:" + section.seconds("time")));
    }
    for (String option : section.texts("options")) {
      if (!option.startsWith("--")) {
        throw section.mistake(
            "options", "write each option in its long form, such as \"--qos=short\"");
      }
      // sbatch takes any beginning of an option's name.
      String name = option.split("=", 2)[0];
      if (OWN_OPTIONS.stream().anyMatch(own -> own.startsWith(name))) {
        throw section.mistake("options", "Faultline must control " + option + "; remove it");
      }
      options.add(option);
    }
    long memory = section.has("memory") ? section.megabytes("memory") : top.megabytes("memory");
    return new Manifest.Slurm(
        options, memory, section.count("cores", MOST_CORES), section.text("scratch"));
  }
}
