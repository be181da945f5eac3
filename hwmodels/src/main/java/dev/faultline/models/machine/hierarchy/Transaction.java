package dev.faultline.models.machine.hierarchy;

/** A request that leaves a core's private caches. */
public enum Transaction {
  /** Fetches a line to read it. */
  READ,
  /** Fetches a line and invalidates the other copies. */
  READ_EXCLUSIVE,
  /** Invalidates the other copies of a line that the core has. */
  UPGRADE
}
