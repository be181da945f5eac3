package dev.faultline.models.machine.hierarchy;

/** Watches a {@link Hierarchy}. It may ask about states, but must not perform an access. */
public interface CoherenceListener {
  CoherenceListener NONE = new CoherenceListener() {};

  /** A core's request is complete. This follows the other calls that the request caused. */
  default void transaction(int core, long line, Transaction kind) {}

  /** Another core's read took away this core's right to write the line. */
  default void downgraded(int core, long line) {}

  /** Another core's write took away this core's copy. */
  default void invalidated(int core, long line) {}

  /** The line left the core's private caches to make room. */
  default void evicted(int core, long line, boolean dirty) {}

  /** A core's miss was served. Its victim, and then the transaction, are still to come. */
  default void fetched(int core, long line, LineSource source) {}

  /** The line left the shared cache to make room. */
  default void leftSharedCache(long line) {}
}
