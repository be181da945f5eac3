package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.machine.hierarchy.MachineSettings;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The settings that describe one scheme's {@link CoreDesign}. */
public final class CoreSettings {
  private final String prefix;
  private final MachineSettings memorySystem;
  private final Setting<Integer> issueWidth;
  private final Setting<Integer> window;
  private final Setting<Integer> storeBuffer;
  private final Setting<Integer> stallInterval;
  private final Setting<Integer> stallCycles;

  /** Makes settings whose keys start with the prefix and a dot. */
  public CoreSettings(String prefix, CoreDesign defaults) {
    this(prefix, defaults, new MachineSettings(prefix, defaults.machine()));
  }

  /** The same, with settings for the memory system that have other bounds. */
  public CoreSettings(String prefix, CoreDesign defaults, MachineSettings memorySystem) {
    this.prefix = prefix;
    this.memorySystem = memorySystem;
    issueWidth =
        Setting.powerOfTwo(
            prefix + ".issue-width",
            defaults.issueWidth(),
            1,
            Core.TICKS_PER_CYCLE,
            "Instructions that a core dispatches and retires in a cycle");
    window =
        Setting.integer(
            prefix + ".rob", defaults.window(), 1, 4096, "Instructions in the reorder buffer");
    storeBuffer =
        Setting.integer(
            prefix + ".store-buffer", defaults.storeBuffer(), 1, 1024, "Store buffer entries");
    stallInterval =
        Setting.integer(
            prefix + ".stall-interval",
            defaults.stallInterval(),
            1,
            100_000_000,
            "Mean number of accesses between a thread's random stalls");
    stallCycles =
        Setting.integer(
            prefix + ".stall-cycles",
            defaults.stallCycles(),
            0,
            100_000,
            "Cycles of the longest random stall; 0 turns them off");
  }

  public List<Setting<?>> all() {
    List<Setting<?>> own = List.of(issueWidth, window, storeBuffer, stallInterval, stallCycles);
    return Stream.concat(own.stream(), memorySystem.all().stream()).toList();
  }

  /** The chosen design. Throws a {@link SettingException} for one that cannot be built. */
  public CoreDesign design(Settings settings, MemoryModel model) {
    Machine machine = memorySystem.machine(settings);
    CoreDesign design =
        new CoreDesign(
            machine,
            model,
            settings.get(issueWidth),
            settings.get(window),
            settings.get(storeBuffer),
            settings.get(stallInterval),
            settings.get(stallCycles));
    if (design.isInOrder()) {
      return CoreDesign.inOrder(machine);
    }
    if (fastestMiss(machine) <= machine.l1().latency()) {
      throw new SettingException(
          prefix + ".l1-latency must be below every other latency: lower it, or raise the others");
    }
    return design;
  }

  private static int fastestMiss(Machine machine) {
    return Stream.of(machine.l2(), machine.shared())
        .filter(Objects::nonNull)
        .map(Level::latency)
        .reduce(Math.min(machine.remoteLatency(), machine.memoryLatency()), Math::min);
  }
}
