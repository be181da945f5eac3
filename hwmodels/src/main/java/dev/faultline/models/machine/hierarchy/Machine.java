package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.machine.cache.CacheGeometry;
import org.jspecify.annotations.Nullable;

/**
 * The memory system of a multicore. Each latency is a whole round trip from the core, in cycles.
 *
 * @param l2 a second private level
 * @param shared the level between the private caches and memory
 * @param remoteLatency for a line that another core supplies, or for invalidating other copies
 */
public record Machine(
    int lineBytes,
    Level l1,
    @Nullable Level l2,
    @Nullable Level shared,
    Coherence protocol,
    int remoteLatency,
    int memoryLatency) {

  /** Section 6.3.1 of the CLEAN paper. */
  public static final Machine CLEAN =
      new Machine(
          64,
          new Level(64, 8, 1),
          new Level(256, 8, 10),
          new Level(16 * 1024, 16, 35),
          Coherence.MESI,
          15,
          120);

  /**
   * Table 2 of the DRFx paper, which gives parts and no round trips. A miss here takes 10 cycles in
   * the own L2, 4 each way to issue a message and cross two links, and 10 in the other L2 or 80 in
   * DRAM.
   */
  public static final Machine DRFX =
      new Machine(64, new Level(64, 4, 1), new Level(1024, 4, 10), null, Coherence.MOESI, 28, 98);

  /** Table 2 of the Vulcan paper. */
  public static final Machine VULCAN =
      new Machine(32, new Level(32, 4, 2), null, new Level(1024, 8, 20), Coherence.MSI, 38, 500);

  /** An address shifted right by this, without sign, is a line number. */
  public int lineShift() {
    return Integer.numberOfTrailingZeros(lineBytes);
  }

  CacheGeometry geometry(String name, Level level) {
    return CacheGeometry.of(name, level.kilobytes() * 1024L, level.ways(), lineBytes);
  }
}
