package dev.faultline.analyzer.config;

import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.tomlj.TomlArray;
import org.tomlj.TomlTable;

/** Turns what users write into settings. Every mistake is a {@link SettingException}. */
public final class SettingsReader {
  private final Map<String, Setting<?>> known = new LinkedHashMap<>();

  public SettingsReader(List<Setting<?>> settings) {
    settings.forEach(setting -> known.put(setting.key().toLowerCase(Locale.ROOT), setting));
  }

  /** Also knows each setting by its key without this prefix. */
  SettingsReader(List<Setting<?>> settings, String optionalPrefix) {
    this(settings);
    settings.forEach(setting -> known.put(setting.key().replace(optionalPrefix, ""), setting));
  }

  /** Finds a setting by its key, in any letter case. */
  public Setting<?> find(String key) {
    Setting<?> setting = known.get(key.strip().toLowerCase(Locale.ROOT));
    if (setting == null) {
      throw new SettingException(
          Suggestions.unknown("setting", key, known.keySet())
              + " ('faultline schemes --settings' lists them)");
    }
    return setting;
  }

  /** Applies a TOML file, in which a key's first part may be the name of a table. */
  public Settings withFile(Settings base, Path file) {
    return withFile(base, file, "settings file");
  }

  Settings withFile(Settings base, Path file, String kindOfFile) {
    TomlTable table = TomlFiles.read(file, kindOfFile);
    List<List<String>> keys =
        table.keyPathSet().stream()
            .sorted(Comparator.comparingInt(key -> TomlFiles.lineOf(table, key)))
            .toList();
    Settings settings = base;
    Set<String> seen = new HashSet<>();
    for (List<String> key : keys) {
      try {
        Setting<?> setting = find(String.join(".", key));
        Object value = table.get(key);
        if (!seen.add(setting.key())) {
          throw new SettingException(setting.key() + " is set twice; remove one");
        }
        if (value instanceof TomlArray) {
          throw new SettingException(setting.key() + " takes one value: " + setting.accepts());
        }
        settings = settings.withText(setting, String.valueOf(value));
      } catch (SettingException mistake) {
        throw new SettingException(
            file + ":" + TomlFiles.lineOf(table, key) + ": " + mistake.getMessage());
      }
    }
    return settings;
  }
}
