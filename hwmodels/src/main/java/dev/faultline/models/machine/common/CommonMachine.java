package dev.faultline.models.machine.common;

import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.CoreSettings;
import dev.faultline.models.machine.core.MemoryModel;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.MachineSettings;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings {@code machine.*}, and how they reach the schemes: each is copied to every scheme's
 * key of the same name, such as {@code clean.l1-kb}, unless the user chose that key too.
 */
public final class CommonMachine {
  public static final String PREFIX = "machine";

  /** The name under which each scheme keeps its paper's machine. */
  public static final String PAPERS = Analysis.Run.PAPERS_MACHINES;

  /** The name of {@link Machine#COMMON}. */
  public static final String COMMON = "common";

  public static final Setting<String> NAME =
      new Setting<>(
          PREFIX + ".name",
          String.class,
          PAPERS,
          "a name",
          "What reports call the machine; under any name but papers, all schemes share it",
          text -> Optional.of(text).filter(name -> !name.isEmpty()));

  public static final Setting<Integer> CORES =
      Setting.integer(
          "cores", 0, 0, 4096, "Cores that the threads share; 0 gives each live thread its own.");

  private static final int USUAL_CORES = 8;

  /** Every scheme can run on lines of these sizes. */
  private static final CoreSettings PARTS =
      new CoreSettings(
          PREFIX,
          CoreDesign.inOrder(Machine.COMMON),
          new MachineSettings(PREFIX, Machine.COMMON, 16, 64));

  private CommonMachine() {}

  public static List<Setting<?>> settings() {
    return Stream.concat(Stream.of(NAME), PARTS.all().stream()).toList();
  }

  /** Whether all schemes share it. To choose a part of it is to ask for that. */
  public static boolean isShared(Settings settings) {
    return settings.isChosen(NAME)
        ? !settings.get(NAME).equalsIgnoreCase(PAPERS)
        : PARTS.all().stream().anyMatch(settings::isChosen);
  }

  /** Its cores and caches. Throws a {@code SettingException} for ones that cannot be built. */
  public static CoreDesign design(Settings settings) {
    return PARTS.design(settings, MemoryModel.RC);
  }

  /** Its cores, on a scheme's own caches. They are in order unless the machine is shared. */
  public static CoreDesign coresOn(Machine caches, Settings settings) {
    return (isShared(settings) ? design(settings) : CoreDesign.inOrder(caches)).on(caches);
  }

  /** How many cores the hardware is built for, when replay has used so many. */
  public static int cores(Settings settings, int inUse) {
    return settings.get(CORES) > 0 ? settings.get(CORES) : Math.max(USUAL_CORES, inUse);
  }

  /** Gives the schemes' own settings the values of a shared machine. */
  public static Settings imposedOn(List<Setting<?>> ofSchemes, Settings settings) {
    if (!isShared(settings)) {
      return settings;
    }
    design(settings);
    Settings imposed = settings.isChosen(NAME) ? settings : settings.with(NAME, COMMON);
    imposed = settings.isChosen(CORES) ? imposed : imposed.with(CORES, USUAL_CORES);
    for (Setting<?> own : ofSchemes) {
      String value = valueFor(own, settings);
      if (value != null && !settings.isChosen(own)) {
        imposed = imposed.withText(own, value);
      }
    }
    return imposed;
  }

  /** The keys by which a scheme departs from the shared machine. */
  public static List<String> departures(List<Setting<?>> ofScheme, Settings settings) {
    List<String> keys = new ArrayList<>();
    for (Setting<?> own : ofScheme) {
      if (isShared(settings) && valueFor(own, settings) != null && !isInherited(own, settings)) {
        keys.add(own.key());
      }
    }
    return keys;
  }

  /** Whether a scheme's own setting has the value that a shared machine gives it. */
  public static boolean isInherited(Setting<?> own, Settings settings) {
    return isShared(settings) && Setting.format(settings.get(own)).equals(valueFor(own, settings));
  }

  private static @Nullable String valueFor(Setting<?> own, Settings settings) {
    if (own.key().startsWith(PREFIX + ".")) {
      return null;
    }
    String part = own.key().substring(own.key().indexOf('.') + 1);
    for (Setting<?> common : PARTS.all()) {
      if (common.key().equals(PREFIX + "." + part)) {
        return Setting.format(settings.get(common));
      }
    }
    return null;
  }
}
