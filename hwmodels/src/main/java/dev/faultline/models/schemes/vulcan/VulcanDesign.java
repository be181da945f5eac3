package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.machine.core.CoreDesign;
import dev.faultline.models.machine.core.CoreSettings;
import dev.faultline.models.machine.core.MemoryModel;
import dev.faultline.models.machine.hierarchy.Link;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.stream.Stream;

/**
 * The chosen Vulcan hardware. The defaults are those of the paper's Table 2, with byte V-states.
 */
record VulcanDesign(
    CoreDesign core,
    int queueEntries,
    Grain grain,
    CacheGeometry stateTable,
    Discard discard,
    int filterBytes,
    boolean exactCycles) {

  static final int WORD_SHIFT = 2;
  static final int WORD_BYTES = 1 << WORD_SHIFT;

  /** The size of an SN, an AS, an AD or a performed point. */
  static final int SEQUENCE_BYTES = 4;

  /** What a V-state covers, and so the finest access that Vulcan tells apart. */
  enum Grain {
    BYTE(0),
    WORD(WORD_SHIFT);

    final int shift;

    Grain(int shift) {
      this.shift = shift;
    }
  }

  /** When a line that has left the SCVQ loses its V-states. */
  enum Discard {
    /** When another line needs the room. */
    LAZY,
    /** At once. */
    EAGER
  }

  private static final CoreSettings CORE =
      new CoreSettings(
          "vulcan", new CoreDesign(Machine.VULCAN, MemoryModel.RC, 2, 32, 32, 8192, 256));
  private static final Setting<MemoryModel> MODEL =
      Setting.choice("vulcan.model", MemoryModel.RC, "Memory model of the cores; x86 is pc");
  private static final Setting<Integer> QUEUE_ENTRIES =
      Setting.integer("vulcan.scvq", 256, 1, 65_536, "Entries in the SC Violation Queue");
  private static final Setting<Grain> GRAIN =
      Setting.choice(
          "vulcan.granularity", Grain.BYTE, "What a V-state covers; word can raise falsely");
  private static final Setting<Integer> STATE_LINES =
      Setting.integer(
          "vulcan.v-state-lines",
          0,
          0,
          65_536,
          "Lines that have V-states; 0 for all in the outermost private cache");
  private static final Setting<Discard> DISCARD =
      Setting.choice(
          "vulcan.v-state-discard",
          Discard.LAZY,
          "Whether a line that has left the SCVQ keeps its V-states until the room is needed");
  private static final Setting<Integer> FILTER_BYTES =
      Setting.powerOfTwo(
          "vulcan.filter-bytes", 128, 1, 16_384, "Bytes of 2-bit counts in the Bloom filter");
  private static final Setting<Integer> BUS_BYTES =
      Setting.powerOfTwo("vulcan.bus-bytes", 16, 4, 64, "Width of the bus");
  private static final Setting<Integer> BUS_RATIO =
      Setting.integer("vulcan.bus-ratio", 2, 1, 16, "Core cycles in a bus cycle");
  private static final Setting<Boolean> EXACT_CYCLES =
      Setting.flag(
          "vulcan.exact-cycles",
          false,
          "Also search for cycles through any number of cores, and count those that Vulcan misses");

  private static final int MAX_LINE_BYTES = Long.SIZE;
  private static final int STATE_BITS = 2;
  private static final int STATE_WAYS = 4;

  /** A word address and its flags: what section 7.2's total leaves for them. */
  private static final int ADDRESS_BYTES = 5;

  /** A longer address and a size, for byte accesses. */
  private static final int BYTE_ACCESS_BITS = 4;

  static List<Setting<?>> settings() {
    List<Setting<?>> own =
        List.of(
            MODEL,
            QUEUE_ENTRIES,
            GRAIN,
            STATE_LINES,
            DISCARD,
            FILTER_BYTES,
            BUS_BYTES,
            BUS_RATIO,
            EXACT_CYCLES);
    return Stream.concat(own.stream(), CORE.all().stream()).toList();
  }

  static VulcanDesign of(Settings settings) {
    CoreDesign core = CORE.design(settings, settings.get(MODEL));
    if (core.machine().lineBytes() > MAX_LINE_BYTES) {
      throw new SettingException("vulcan.line-bytes must be at most " + MAX_LINE_BYTES);
    }
    return new VulcanDesign(
        hasOwnBus(core, settings) ? core.on(core.machine().withLink(bus(settings))) : core,
        settings.get(QUEUE_ENTRIES),
        settings.get(GRAIN),
        stateTable(core.machine(), settings.get(STATE_LINES)),
        settings.get(DISCARD),
        settings.get(FILTER_BYTES),
        settings.get(EXACT_CYCLES));
  }

  /** A bandwidth, or a shared machine, replaces the paper's bus unless the user asks for that. */
  private static boolean hasOwnBus(CoreDesign core, Settings settings) {
    return settings.isChosen(BUS_BYTES)
        || settings.isChosen(BUS_RATIO)
        || (core.machine().link() == null && !CommonMachine.isShared(settings));
  }

  private static Link bus(Settings settings) {
    return new Link.SplitBus(settings.get(BUS_BYTES), settings.get(BUS_RATIO));
  }

  /** The V-states lie beside the lines of the outermost private cache, or in their own table. */
  private static CacheGeometry stateTable(Machine machine, int tableLines) {
    if (Integer.bitCount(tableLines) > 1) {
      throw new SettingException(STATE_LINES.key() + " must be 0 or a power of two");
    }
    if (tableLines == 0) {
      return machine.geometry("a private cache", machine.outermostPrivate());
    }
    int ways = Math.min(STATE_WAYS, tableLines);
    return new CacheGeometry(tableLines / ways, ways, machine.lineBytes());
  }

  int lineBytes() {
    return core.machine().lineBytes();
  }

  /** Each entry has an SN, and an AS and an AD for every other core. */
  double queueBytes(int cores) {
    int sequences = 1 + 2 * Math.max(0, cores - 1);
    double forBytes = grain == Grain.BYTE ? BYTE_ACCESS_BITS / 8.0 : 0;
    return queueEntries * (ADDRESS_BYTES + sequences * SEQUENCE_BYTES + forBytes);
  }

  double stateBytes() {
    return stateTable.sets() * stateTable.ways() * (lineBytes() >> grain.shift) * STATE_BITS / 8.0;
  }

  double storageBytes(int cores) {
    return queueBytes(cores) + filterBytes + stateBytes() + cores * SEQUENCE_BYTES;
  }
}
