package dev.faultline.analyzer.config;

import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.sample.SampleSettings;
import dev.faultline.models.SchemeType;
import dev.faultline.models.Schemes;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.sharing.SharingProfile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The schemes that a user may name: the built-in ones, and those of plug-ins. Immutable. */
public final class SchemeCatalog {
  public static final SchemeCatalog BUILT_IN = new SchemeCatalog(Schemes.all());

  private static final String ALL = "all";
  private static final String DEFAULT = "ce";
  private static final Pattern ID = Pattern.compile("[\\p{L}\\p{N}][\\p{L}\\p{N}_.+-]*");

  private final List<SchemeType> types;

  private SchemeCatalog(List<SchemeType> types) {
    this.types = types;
  }

  /** Adds the schemes of each jar. A jar that is named twice counts once. */
  public SchemeCatalog withPlugins(List<Path> jars) {
    SchemeCatalog catalog = this;
    for (Path jar : jars.stream().map(Plugins::locate).distinct().toList()) {
      for (SchemeType type : Plugins.load(jar)) {
        catalog = catalog.with(type, "the plug-in " + jar);
      }
    }
    return catalog;
  }

  /**
   * Adds a scheme, or throws a {@link SettingException} if its id or a setting's key is taken.
   *
   * @param origin where it comes from, for messages
   */
  public SchemeCatalog with(SchemeType type, String origin) {
    String id = type.info().id();
    String subject = origin + " has a scheme with the id '" + id + "'";
    if (!ID.matcher(id).matches()) {
      throw new SettingException(subject + "; make the id of letters, digits and hyphens");
    }
    if (names().stream().anyMatch(id::equalsIgnoreCase)) {
      throw new SettingException(subject + ", which is taken; give it another id");
    }
    List<Setting<?>> taken = new ArrayList<>(settings());
    for (Setting<?> setting : type.settings()) {
      if (taken.stream().anyMatch(old -> clash(old, setting))) {
        throw new SettingException(
            (subject + ", whose setting '" + setting.key() + "' is taken;")
                + (" give it a key of its own that starts with '" + id + ".'"));
      }
      taken.add(setting);
    }
    return new SchemeCatalog(Stream.concat(types.stream(), Stream.of(type)).toList());
  }

  /** In the order that reports show them. */
  public List<SchemeType> all() {
    return types;
  }

  /** Every id, and then the word for all of them. */
  public List<String> names() {
    return Stream.concat(types.stream().map(type -> type.info().id()), Stream.of(ALL)).toList();
  }

  /** Every setting that an analysis understands. */
  public List<Setting<?>> settings() {
    return settingsOf(types);
  }

  /** The settings of every analysis, and then those of the schemes. */
  public static List<Setting<?>> settingsOf(List<SchemeType> types) {
    Map<String, Setting<?>> byKey = new LinkedHashMap<>();
    ReplayOptions.SETTINGS.forEach(setting -> byKey.put(setting.key(), setting));
    SampleSettings.SETTINGS.forEach(setting -> byKey.put(setting.key(), setting));
    byKey.put(SharingProfile.LINE_BYTES.key(), SharingProfile.LINE_BYTES);
    types.forEach(type -> type.settings().forEach(s -> byKey.putIfAbsent(s.key(), s)));
    return List.copyOf(byKey.values());
  }

  /** Each named scheme once, in the catalog's order. */
  public List<SchemeType> resolve(List<String> names) {
    List<SchemeType> named = new ArrayList<>();
    for (String name : names) {
      named.addAll(name.strip().equalsIgnoreCase(ALL) ? types : List.of(find(name)));
    }
    if (named.isEmpty()) {
      throw unknown("");
    }
    return types.stream().filter(named::contains).toList();
  }

  /** What runs when no scheme is named: {@code ce}, and all that is not built in. */
  public List<SchemeType> defaults() {
    return Stream.concat(Stream.of(find(DEFAULT)), types.stream().skip(Schemes.all().size()))
        .toList();
  }

  private SchemeType find(String name) {
    return types.stream()
        .filter(type -> type.info().id().equalsIgnoreCase(name.strip()))
        .findFirst()
        .orElseThrow(() -> unknown(name));
  }

  /** The schemes of a family may share a setting. */
  private static boolean clash(Setting<?> old, Setting<?> added) {
    return old.key().equalsIgnoreCase(added.key())
        && !(old.description().equals(added.description())
            && old.defaultValue().equals(added.defaultValue()));
  }

  private SettingException unknown(String name) {
    return new SettingException(
        Suggestions.unknown("scheme", name, names())
            + (" (choose from " + String.join(", ", names()) + ")"));
  }
}
