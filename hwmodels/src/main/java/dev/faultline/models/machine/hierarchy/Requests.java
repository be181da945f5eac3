package dev.faultline.models.machine.hierarchy;

import dev.faultline.models.Measurements;
import dev.faultline.models.Quantity;
import dev.faultline.models.result.MetricGroup;
import org.jspecify.annotations.Nullable;

/**
 * What the access in hand has asked of the interconnect. A hierarchy has no clock, so its messages
 * gather here until the core sends them at its own time.
 */
public final class Requests {
  private static final int FLIT_BYTES = Hierarchy.HEADER_BYTES;

  /** Cycles of a {@link Link.SplitBus} for a message without data. */
  private static final int MESSAGE_CYCLES = 2;

  private final @Nullable Bus bus;

  /** Cycles of a {@link Link.SplitBus} for a line; 0 on any other link. */
  private final int lineCycles;

  int transactions;
  int fetches;
  int dirtyEvictions;
  boolean contended;
  private int exchanges;
  private long bytes;

  private long bytesSent;
  private long cyclesQueued;

  Requests(Machine machine) {
    if (machine.link() instanceof Link.SplitBus split) {
      bus = new Bus(1, split.clockRatio());
      lineCycles = (machine.lineBytes() + split.widthBytes() - 1) / split.widthBytes();
    } else {
      bus =
          machine.link() instanceof Link.Shared shared
              ? new Bus(shared.bytesPerCycle(), FLIT_BYTES)
              : null;
      lineCycles = 0;
    }
  }

  /** Whether there is anything to send. */
  public boolean arePending() {
    return bytes != 0;
  }

  public int transactions() {
    return transactions;
  }

  public boolean fetchALine() {
    return fetches > 0;
  }

  /** Whether they took a line, or the right to write one, from another core. */
  public boolean areContended() {
    return contended;
  }

  /** Adds bytes. A {@link MessageClass} of the hierarchy does so for its own. */
  public void add(long moreBytes) {
    bytes += moreBytes;
  }

  /** Adds a request and a reply that belong to no transaction, for a bus that counts messages. */
  public void addExchange() {
    exchanges++;
  }

  /** Sends them in a cycle, forgets them, and gives the cycles that they queued. */
  public long send(long cycle) {
    long wait = bus == null ? 0 : book(bus, cycle);
    bytesSent += bytes;
    cyclesQueued += wait;
    transactions = 0;
    fetches = 0;
    dirtyEvictions = 0;
    contended = false;
    exchanges = 0;
    bytes = 0;
    return wait;
  }

  /** The percentage of a run's cycles for which the link was in use; 0 if it has no limit. */
  public Quantity load(long cycles) {
    return Quantity.percent(bus == null ? 0 : bus.busyCycles(), (double) cycles);
  }

  /** Adds the metrics of the link, if it has a limit. */
  public void measure(Measurements out, long cycles) {
    if (bus == null) {
      return;
    }
    MetricGroup group = MetricGroup.table("Interconnect");
    out.metric(
        group,
        "interconnect_bytes",
        "Carried",
        Quantity.total(bytesSent),
        "bytes",
        "Bytes of all messages");
    out.metric(
        group,
        "interconnect_load",
        "Load",
        load(cycles),
        "%",
        "Time that the interconnect is in use");
    out.metric(
        group,
        "queue_cycles",
        "Queued",
        Quantity.total(cyclesQueued),
        "cycles",
        "Time that messages waited for others, over all cores");
  }

  void restartCounts() {
    bytesSent = 0;
    cyclesQueued = 0;
    if (bus != null) {
      bus.restartCounts();
    }
  }

  private long book(Bus calendar, long cycle) {
    if (lineCycles == 0) {
      return calendar.book(cycle, (bytes + FLIT_BYTES - 1) / FLIT_BYTES);
    }
    long messages = transactions + 2L * exchanges;
    long wait = calendar.book(cycle, messages * MESSAGE_CYCLES + (long) fetches * lineCycles);
    calendar.book(cycle, (long) dirtyEvictions * (MESSAGE_CYCLES + lineCycles));
    return wait;
  }
}
