package dev.faultline.models.machine.hierarchy;

import java.util.List;

/** The messages of plain coherence, by class: the one definition of baseline traffic. */
public final class CoherenceTraffic {
  /** What a directory's message has before its data. */
  public static final int DATA_HEADER_BYTES = 2;

  private static final int CONTROL = Hierarchy.HEADER_BYTES;

  public final MessageClass requests;
  public final MessageClass data;
  public final MessageClass writeBacks;
  public final MessageClass memory;
  private final MessageClass invalidations;
  private final MessageClass forwards;
  private final MessageClass evictions;
  private final boolean hasDirectory;
  private final int line;

  CoherenceTraffic(Machine machine, Requests out) {
    hasDirectory = machine.hasDirectory();
    line = (hasDirectory ? DATA_HEADER_BYTES : CONTROL) + machine.lineBytes();
    requests = new MessageClass("request", "Misses and upgrades", out);
    data = new MessageClass("data", "Lines sent to a core", out);
    writeBacks = new MessageClass("write-back", "Dirty lines that a core gave back", out);
    memory = new MessageClass("memory", "Requests and lines between the chip and memory", out);
    invalidations =
        new MessageClass("invalidation", "One acknowledgement for each invalidated copy", out);
    forwards = new MessageClass("forward", "Requests that the directory passes on to a core", out);
    evictions =
        new MessageClass("eviction", "Notices of evictions, and their acknowledgements", out);
  }

  /** A directory answers an upgrade with the line too. */
  void requested(boolean fetches) {
    requests.send(CONTROL);
    if (fetches || hasDirectory) {
      data.send(line);
    }
  }

  /** A core supplies a line. Under a directory, that is also its answer to an invalidation. */
  void supplied() {
    if (hasDirectory) {
      forwards.send(CONTROL);
    }
  }

  void invalidated(boolean suppliesLine) {
    if (!hasDirectory) {
      invalidations.send(CONTROL);
    } else if (!suppliesLine) {
      forwards.send(CONTROL);
      invalidations.send(CONTROL);
    }
  }

  void wroteBack() {
    writeBacks.send(line);
  }

  /** An exclusive line became shared. A directory cannot tell that it was clean. */
  void downgradedClean() {
    if (hasDirectory) {
      wroteBack();
    }
  }

  void evicted() {
    if (hasDirectory) {
      evictions.send(2, CONTROL);
    }
  }

  /** Only a directory's machine counts the traffic with memory. */
  void reachedMemory(boolean reads) {
    if (hasDirectory) {
      memory.send(reads ? 1 : 0, CONTROL);
      memory.send(line);
    }
  }

  List<MessageClass> classes() {
    return hasDirectory
        ? List.of(requests, data, invalidations, writeBacks, forwards, evictions, memory)
        : List.of(requests, data, invalidations, writeBacks);
  }
}
