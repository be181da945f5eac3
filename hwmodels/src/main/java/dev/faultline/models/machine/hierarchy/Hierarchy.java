package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.Traffic;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A timed, coherent memory hierarchy: one or two private levels for each core, an optional shared
 * level, and memory.
 *
 * <p>An access is performed at once and returns its latency, which the caller charges or overlaps
 * as its core would. There are no transient states. Its messages gather in {@link #requests}, where
 * the core learns how long they queue. Cores come into being when first used.
 */
public final class Hierarchy {
  /** The size of a message without data. */
  public static final int HEADER_BYTES = 8;

  private static final MetricGroup CACHES = MetricGroup.table("Memory hierarchy");

  private final Machine machine;
  private final Interconnect interconnect;
  private final List<MessageClass> messageClasses;

  public Hierarchy(Machine machine) {
    this(machine, CoherenceListener.NONE);
  }

  public Hierarchy(Machine machine, CoherenceListener listener) {
    this.machine = machine;
    interconnect = new Interconnect(machine, listener);
    messageClasses = new ArrayList<>(interconnect.traffic.classes());
  }

  public Machine machine() {
    return machine;
  }

  /** A core's caches. A hot loop should keep them instead of passing the core's number. */
  public CoreCaches core(int core) {
    List<CoreCaches> cores = interconnect.cores;
    while (cores.size() <= core) {
      cores.add(new CoreCaches(cores.size(), machine, interconnect));
    }
    return cores.get(core);
  }

  public long lineOf(long address) {
    return address >>> machine.lineShift();
  }

  public int access(int core, long address, int size, boolean write) {
    return core(core).access(address, size, write);
  }

  public int accessLine(int core, long line, boolean write) {
    return core(core).accessLine(line, write);
  }

  public int latencyOf(int core, long line, boolean write) {
    return core(core).latencyOf(line, write);
  }

  public boolean needsTransaction(int core, long line, boolean write) {
    return core(core).needsTransaction(line, write);
  }

  public byte state(int core, long line) {
    return core(core).state(line);
  }

  /** Takes the right to write a line from every core but one, at no cost in time. */
  public void downgradeOthers(int core, long line) {
    interconnect.downgradeOthers(core, line);
  }

  /** Makes every look-up in the shared cache hit, until {@link #reloadShared}. */
  public void bypassShared() {
    interconnect.shared.bypass();
  }

  /** Empties the shared cache at no cost, to load it anew. */
  public RecentLines.Loader reloadShared() {
    return interconnect.shared.reload();
  }

  /** How many requests have left a core's private caches. */
  public long transactions() {
    return interconnect.requests;
  }

  /** The bytes of all protocol messages so far. */
  public long trafficBytes() {
    return interconnect.traffic.classes().stream().mapToLong(MessageClass::bytes).sum();
  }

  /** The bytes of all the traffic that a machine reported. */
  public static long trafficBytes(Measurements measured) {
    return measured.trafficClasses().stream().mapToLong(Traffic::bytes).sum();
  }

  public void restartCounts() {
    interconnect.restartCounts();
    messageClasses.forEach(MessageClass::restartCounts);
  }

  /** Adds the miss counts and rates. */
  public void measure(Measurements out) {
    long accesses = interconnect.cores.stream().mapToLong(core -> core.accesses).sum();
    long l1Misses = interconnect.cores.stream().mapToLong(core -> core.l1Misses).sum();
    long fetches = interconnect.fetches;
    long reads = interconnect.shared.memoryReads;
    count(out, "l1_accesses", "L1 accesses", accesses, "Look-ups of a line in an L1");
    count(out, "l1_misses", "L1 misses", l1Misses, "Look-ups that did not find the line");
    rate(out, "l1_miss_rate", "L1 miss rate", l1Misses, accesses, "L1 accesses that miss");
    if (machine.l2() != null) {
      String meaning = "L1 misses that also miss in the private L2";
      rate(out, "l2_miss_rate", "L2 miss rate", fetches, l1Misses, meaning);
    }
    if (machine.shared() != null) {
      long sharedReads = fetches - interconnect.remoteHits;
      String meaning = "Reads of the shared cache that go on to memory";
      rate(out, "shared_miss_rate", "Shared miss rate", reads, sharedReads, meaning);
    }
    count(out, "transactions", "Transactions", transactions(), "Requests that leave a core");
    count(out, "remote_hits", "Remote hits", interconnect.remoteHits, "Lines that a core supplied");
    count(out, "memory_reads", "Memory reads", reads, "Lines read from memory");
    long writes = interconnect.shared.memoryWrites;
    count(out, "memory_writes", "Memory writes", writes, "Lines written to memory");
  }

  /**
   * Adds the protocol's traffic and the scheme's, by class.
   *
   * @param baseline what the machine to compare with reported; null compares this one with itself
   */
  public void measureTraffic(Measurements out, @Nullable Measurements baseline) {

    List<Traffic> before =
        baseline == null
            ? messageClasses.stream().map(own -> own.against(List.of())).toList()
            : baseline.trafficClasses();
    messageClasses.forEach(own -> out.traffic(own.against(before)));
  }

  /** The protocol's classes, for a scheme that sends such messages beside it. */
  public CoherenceTraffic traffic() {
    return interconnect.traffic;
  }

  /** Adds a row to the traffic. */
  public MessageClass newMessageClass(String name, String meaning) {
    if (messageClasses.stream().anyMatch(other -> other.name.equals(name))) {
      throw new IllegalArgumentException(
          "the traffic already has a class '" + name + "'; choose another name");
    }
    MessageClass added = new MessageClass(name, meaning, interconnect.inHand);
    messageClasses.add(added);
    return added;
  }

  public Requests requests() {
    return interconnect.inHand;
  }

  private static void count(Measurements out, String name, String label, long n, String meaning) {
    out.metric(CACHES, name, label, Quantity.total(n), "lines", meaning);
  }

  private static void rate(
      Measurements out, String name, String label, long part, long whole, String meaning) {
    out.metric(CACHES, name, label, Quantity.percent((double) part, (double) whole), "%", meaning);
  }
}
