package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The settings that describe one scheme's {@link Machine}. */
public final class MachineSettings {
  private static final int MAX_LATENCY = 100_000;
  private static final int MAX_BANDWIDTH = 1024;
  private static final int MAX_PRIVATE_KB = 16 * 1024;
  private static final int MAX_SHARED_KB = 256 * 1024;

  private final Setting<Integer> lineBytes;
  private final LevelSettings l1;
  private final LevelSettings l2;
  private final LevelSettings shared;
  private final Setting<Coherence> protocol;
  private final Setting<Integer> remoteLatency;
  private final Setting<Integer> memoryLatency;
  private final Setting<Boolean> directory;
  private final Setting<Integer> bandwidth;

  /** Makes settings whose keys start with the prefix and a dot. */
  public MachineSettings(String prefix, Machine defaults) {
    this(prefix, defaults, 4, 256);
  }

  /** The same, with narrower bounds on the size of a line. */
  public MachineSettings(String prefix, Machine defaults, int shortestLine, int longestLine) {
    lineBytes =
        Setting.powerOfTwo(
            prefix + ".line-bytes",
            defaults.lineBytes(),
            shortestLine,
            longestLine,
            "Bytes in a cache line");
    l1 = LevelSettings.of(prefix + ".l1", "private L1", defaults.l1(), 1, MAX_PRIVATE_KB);
    l2 =
        LevelSettings.of(
            prefix + ".l2", "private L2", orAbsent(defaults.l2(), 10), 0, MAX_PRIVATE_KB);
    shared =
        LevelSettings.of(
            prefix + ".shared", "shared cache", orAbsent(defaults.shared(), 35), 0, MAX_SHARED_KB);
    protocol = Setting.choice(prefix + ".protocol", defaults.protocol(), "Coherence protocol");
    remoteLatency =
        latency(prefix + ".remote", defaults.remoteLatency(), "a hit in another core's cache");
    memoryLatency =
        latency(prefix + ".memory", defaults.memoryLatency(), "an access that goes to memory");
    directory =
        Setting.flag(
            prefix + ".directory",
            defaults.hasDirectory(),
            "Requests go to a directory at the shared cache, and not to all cores");
    bandwidth =
        Setting.integer(
            prefix + ".bandwidth",
            defaults.link() instanceof Link.Shared link ? link.bytesPerCycle() : 0,
            0,
            MAX_BANDWIDTH,
            "Bytes that the interconnect carries in a cycle, for all cores; 0 sets no limit");
  }

  public List<Setting<?>> all() {
    List<Setting<?>> rest =
        List.of(remoteLatency, memoryLatency, lineBytes, protocol, directory, bandwidth);
    return Stream.of(l1.all(), l2.all(), shared.all(), rest).flatMap(List::stream).toList();
  }

  /** The chosen machine. Throws a {@code SettingException} for a cache that cannot be built. */
  public Machine machine(Settings settings) {
    Machine machine =
        new Machine(
            settings.get(lineBytes),
            l1.level(settings),
            l2.levelIfAny(settings),
            shared.levelIfAny(settings),
            settings.get(protocol),
            settings.get(remoteLatency),
            settings.get(memoryLatency),
            settings.get(directory),
            settings.get(bandwidth) == 0 ? null : new Link.Shared(settings.get(bandwidth)));
    for (LevelSettings cache : List.of(l1, l2, shared)) {
      Level level = cache.levelIfAny(settings);
      if (level != null) {
        machine.geometry("the cache that " + cache.kilobytes().key() + " sizes", level);
      }
    }
    return machine;
  }

  private static Level orAbsent(@Nullable Level level, int latencyIfAdded) {
    return level == null ? new Level(0, 8, latencyIfAdded) : level;
  }

  private static Setting<Integer> latency(String stem, int cycles, String what) {
    return Setting.integer(stem + "-latency", cycles, 1, MAX_LATENCY, "Cycles for " + what);
  }

  private record LevelSettings(
      Setting<Integer> kilobytes, Setting<Integer> ways, Setting<Integer> hitLatency) {

    static LevelSettings of(String stem, String name, Level defaults, int minKb, int maxKb) {
      String size = "Kilobytes in the " + name + (minKb == 0 ? "; 0 leaves it out" : "");
      return new LevelSettings(
          Setting.integer(stem + "-kb", defaults.kilobytes(), minKb, maxKb, size),
          Setting.integer(stem + "-ways", defaults.ways(), 1, 64, "Ways of the " + name),
          latency(stem, defaults.latency(), "a hit in the " + name));
    }

    List<Setting<?>> all() {
      return List.of(kilobytes, ways, hitLatency);
    }

    Level level(Settings settings) {
      return new Level(settings.get(kilobytes), settings.get(ways), settings.get(hitLatency));
    }

    @Nullable Level levelIfAny(Settings settings) {
      return settings.get(kilobytes) == 0 ? null : level(settings);
    }
  }
}
