package dev.faultline.analyzer.config;

import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Turns the value of {@code --machine}, a built-in name or a TOML file, into settings. */
public final class MachineFiles {
  /** What a machine file may set. */
  public static final List<Setting<?>> SETTINGS =
      Stream.concat(Stream.of(CommonMachine.CORES), CommonMachine.settings().stream()).toList();

  private static final List<String> NAMES = List.of(CommonMachine.COMMON, CommonMachine.PAPERS);

  private MachineFiles() {}

  /**
   * A file starts from the common machine, and is named after itself.
   *
   * @param folder where a relative path starts
   */
  public static Settings read(String choice, Path folder) {
    String name = choice.strip().toLowerCase(Locale.ROOT);
    if (NAMES.contains(name)) {
      return Settings.DEFAULTS.with(CommonMachine.NAME, name);
    }
    Path file = folder.resolve(choice);
    if (name.isEmpty() || (!Files.exists(file) && !name.matches(".*[./].*"))) {
      throw new SettingException(
          Suggestions.unknown("machine", choice, NAMES) + " (give common, papers or a TOML file)");
    }
    Settings named = Settings.DEFAULTS.with(CommonMachine.NAME, String.valueOf(file.getFileName()));
    Settings settings =
        new SettingsReader(SETTINGS, CommonMachine.PREFIX + ".")
            .withFile(named, file, "machine file");
    try {
      CommonMachine.design(settings);
    } catch (SettingException misfit) {
      throw new SettingException(file + ": " + misfit.getMessage());
    }
    return settings;
  }
}
