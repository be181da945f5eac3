package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.machine.cache.CacheGeometry;
import org.jspecify.annotations.Nullable;

/**
 * The memory system of a multicore. Each latency is a whole round trip from the core, in cycles.
 *
 * @param l2 a second private level
 * @param shared the level between the private caches and memory
 * @param remoteLatency for a line that another core supplies, or for invalidating other copies
 * @param hasDirectory whether requests go to a directory at the shared cache, and not to all cores.
 *     The remote latency then comes on top of the look-up that finds the other core.
 * @param link what messages queue for; null if nothing limits them
 */
public record Machine(
    int lineBytes,
    Level l1,
    @Nullable Level l2,
    @Nullable Level shared,
    Coherence protocol,
    int remoteLatency,
    int memoryLatency,
    boolean hasDirectory,
    @Nullable Link link) {

  /**
   * The 8-core machine of "Rethinking Support for Region Conflict Exceptions", IPDPS 2019. Its
   * authors count an instruction's own cycle apart, so each round trip here is one longer. Their
   * network carries 100 GB/s at 1.6 GHz.
   */
  public static final Machine COMMON =
      new Machine(
          64,
          new Level(32, 8, 2),
          new Level(256, 8, 11),
          new Level(16 * 1024, 16, 36),
          Coherence.MESI,
          15,
          121,
          true,
          new Link.Shared(67));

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

  /** A machine whose cores snoop, and whose messages never queue. */
  public Machine(
      int lineBytes,
      Level l1,
      @Nullable Level l2,
      @Nullable Level shared,
      Coherence protocol,
      int remoteLatency,
      int memoryLatency) {
    this(lineBytes, l1, l2, shared, protocol, remoteLatency, memoryLatency, false, null);
  }

  public Machine withLink(@Nullable Link other) {
    return new Machine(
        lineBytes, l1, l2, shared, protocol, remoteLatency, memoryLatency, hasDirectory, other);
  }

  /** The private level that a line leaves last. */
  public Level outermostPrivate() {
    return l2 == null ? l1 : l2;
  }

  /**
   * The answers that a broadcast gets from cores that have nothing to say. Snooping cores give
   * none, as for a miss. With a directory there is no combined response, so each other core
   * acknowledges.
   */
  public int emptyAnswers(int cores) {
    return hasDirectory ? cores - 1 : 0;
  }

  /** An address shifted right by this, without sign, is a line number. */
  public int lineShift() {
    return Integer.numberOfTrailingZeros(lineBytes);
  }

  /** For a line that another core supplies. */
  int supplyLatency() {
    return hasDirectory && shared != null ? shared.latency() + remoteLatency : remoteLatency;
  }

  /** For the right to write a line that the core has. */
  int upgradeLatency() {
    return hasDirectory ? l1.latency() + remoteLatency : remoteLatency;
  }

  /** For a write miss that has copies to invalidate, which snooping cores do during the fetch. */
  int withInvalidations(int fetchLatency) {
    return hasDirectory ? fetchLatency + remoteLatency : Math.max(fetchLatency, remoteLatency);
  }

  /** The lines that one core's caches hold. */
  public int privateLines() {
    return (l1.kilobytes() + (l2 == null ? 0 : l2.kilobytes())) * 1024 / lineBytes;
  }

  public CacheGeometry geometry(String name, Level level) {
    return CacheGeometry.of(name, level.kilobytes() * 1024L, level.ways(), lineBytes);
  }
}
