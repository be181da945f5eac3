package dev.faultline.models.timing;

/**
 * What the model of a {@link TimedWatcherType} can see of the machine, and do to it. Faultline
 * implements it. Whatever a model sends or charges falls on the access or the event in hand.
 */
public interface TimedMachine {
  /** Where an access found its line, from the nearest place to the farthest. */
  enum Source {
    L1,
    L2,
    SHARED_CACHE,
    OTHER_CORE,
    MEMORY
  }

  /** What the coherence protocol does for a core, or to it. */
  enum Message {
    /** The core fetches a line to read it. */
    READ,
    /** The core fetches a line to write it. */
    READ_EXCLUSIVE,
    /** The core asks to write a line that it has. */
    UPGRADE,
    /** Another core's write takes its copy away. */
    INVALIDATION,
    /** Another core's read takes away its right to write. */
    DOWNGRADE,
    /** A clean line leaves its private caches to make room. */
    EVICTION,
    /** A dirty one does. */
    WRITE_BACK
  }

  /** Hears the protocol's messages, before the model hears of the access that caused them. */
  @FunctionalInterface
  interface Listener {
    void sent(Message message, int core, long lineAddress);
  }

  /** A row of {@code traffic.csv}. Its bytes queue on the interconnect with all others. */
  interface Messages {
    /** Sends one message, of an 8-byte header and this much more. */
    void send(int payloadBytes);

    /** Sends one to all cores, and counts the acknowledgements that this machine needs. */
    void broadcast(int payloadBytes);
  }

  int lineBytes();

  /** The lines that one core's private caches hold. */
  int privateLines();

  /** The cycles of a round trip to another core. */
  int remoteLatency();

  /** The cycles of a round trip to memory. */
  int memoryLatency();

  /** For the latest access; the farther one if it spans two lines. An upgrade is no miss. */
  Source source();

  void listen(Listener listener);

  /** Adds a class of messages. Do so as the model is made. */
  Messages messages(String name, String meaning);

  /**
   * Adds to the latency of the access in hand, which an out-of-order core may hide. At any other
   * event of a thread, it stops that thread for as long.
   */
  void charge(int cycles);
}
