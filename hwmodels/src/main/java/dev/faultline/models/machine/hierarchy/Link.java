package dev.faultline.models.machine.hierarchy;

/** What the messages of all cores queue for. */
public sealed interface Link {
  /** One medium for every message, which is cut into flits of a header's size. */
  record Shared(int bytesPerCycle) implements Link {}

  /**
   * The split-transaction bus of Vulcan's section 7.6, on which a message takes the same time
   * whatever is piggybacked on it.
   *
   * @param clockRatio core cycles in a bus cycle
   */
  record SplitBus(int widthBytes, int clockRatio) implements Link {}
}
