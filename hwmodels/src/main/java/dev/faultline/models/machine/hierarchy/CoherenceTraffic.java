package dev.faultline.models.machine.hierarchy;

import java.util.List;

/** The messages of plain coherence, by class: the one definition of baseline traffic. */
public final class CoherenceTraffic {
  /** What a directory's message has before its data. */
  public static final int DATA_HEADER_BYTES = 2;

  public final MessageClass requests = new MessageClass("request", "Misses and upgrades");
  public final MessageClass data = new MessageClass("data", "Lines sent to a core");
  public final MessageClass writeBacks =
      new MessageClass("write-back", "Dirty lines that a core gave back");
  public final MessageClass memory =
      new MessageClass("memory", "Requests and lines between the chip and memory");

  private final MessageClass invalidations =
      new MessageClass("invalidation", "One acknowledgement for each invalidated copy");
  private final MessageClass forwards =
      new MessageClass("forward", "Requests that the directory passes on to a core");
  private final MessageClass evictions =
      new MessageClass("eviction", "Notices of evictions, and their acknowledgements");

  /** Adds what was counted apart from an interconnect. */
  CoherenceTraffic add(CoherenceTraffic other) {
    requests.include(other.requests);
    data.include(other.data);
    writeBacks.include(other.writeBacks);
    memory.include(other.memory);
    return this;
  }

  /** Adds what an interconnect has sent so far. */
  CoherenceTraffic add(Interconnect sent, Machine machine) {
    int control = Hierarchy.HEADER_BYTES;
    requests.send(sent.requests, control);
    if (!machine.hasDirectory()) {
      data.send(sent.fetches, control + machine.lineBytes());
      invalidations.send(sent.invalidations, control);
      writeBacks.send(sent.writeBacks, control + machine.lineBytes());
      return this;
    }
    int line = DATA_HEADER_BYTES + machine.lineBytes();
    // The directory answers an upgrade with the line too, and an owner cannot tell it was clean.
    data.send(sent.requests, line);
    writeBacks.send(sent.writeBacks + sent.cleanDowngrades, line);
    invalidations.send(sent.invalidations - sent.handOvers, control);
    forwards.send(sent.remoteHits + sent.invalidations - sent.handOvers, control);
    evictions.send(2 * sent.evictions, control);
    memory.send(sent.shared.memoryReads, control);
    memory.send(sent.shared.memoryReads + sent.shared.memoryWrites, line);
    return this;
  }

  /** Only a directory's machine counts the traffic with memory. */
  List<MessageClass> classes(Machine machine) {
    return machine.hasDirectory()
        ? List.of(requests, data, invalidations, writeBacks, forwards, evictions, memory)
        : List.of(requests, data, invalidations, writeBacks);
  }

  void restartCounts() {
    List.of(requests, data, writeBacks, memory, invalidations, forwards, evictions)
        .forEach(MessageClass::restartCounts);
  }
}
