package dev.faultline.models.settings;

import java.util.HashMap;
import java.util.Map;

/** The chosen value of every setting. Immutable. */
public final class Settings {
  public static final Settings DEFAULTS = new Settings(Map.of());

  private final Map<String, Object> chosen;

  private Settings(Map<String, Object> chosen) {
    this.chosen = chosen;
  }

  public <T> T get(Setting<T> setting) {
    return setting.type().cast(chosen.getOrDefault(setting.key(), setting.defaultValue()));
  }

  /** Whether it was given a value, even if that is its default. */
  public boolean isChosen(Setting<?> setting) {
    return chosen.containsKey(setting.key());
  }

  public <T> Settings with(Setting<T> setting, T value) {
    Map<String, Object> changed = new HashMap<>(chosen);
    changed.put(setting.key(), value);
    return new Settings(changed);
  }

  public <T> Settings withText(Setting<T> setting, String text) {
    return with(setting, setting.parse(text));
  }
}
