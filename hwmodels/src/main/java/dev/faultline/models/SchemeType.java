package dev.faultline.models;

import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Describes a scheme and creates its models. {@link Schemes} lists the built-in ones, and a plug-in
 * provides more.
 */
public interface SchemeType {
  SchemeInfo info();

  /** The settings that it reads. Their keys start with its id, or with its family's name. */
  default List<Setting<?>> settings() {
    return List.of();
  }

  /**
   * Has no effect.
   *
   * @deprecated every {@link Scheme} has a replay of its own, and only a {@link WatcherType} shares
   *     one
   */
  @Deprecated
  default boolean steersReplay() {
    return false;
  }

  /** Throws a {@code SettingException} for values that do not fit together. */
  default void validate(Settings settings) {}

  Scheme create(Settings settings, Host host);

  /** Machines to compare with, by name. Each gets its own replay, with the same seed. */
  default Map<String, Function<Host, Scheme>> baselines(Settings settings) {
    return Map.of();
  }
}
