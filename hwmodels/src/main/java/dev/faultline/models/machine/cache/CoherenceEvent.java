package dev.faultline.models.machine.cache;

/** What can happen to one cache's copy of a line. */
public enum CoherenceEvent {
  /** Its core reads, and other caches may have the line. */
  LOAD,
  /** Its core reads, and no other cache has the line. */
  LOAD_ALONE,
  STORE,
  /** Another core's read missed. */
  OTHER_LOAD,
  /** Another core wants to write. */
  OTHER_STORE,
  EVICT
}
