package dev.faultline.trace.code;

/** The C11 memory order that the program gave an access. Stored by name. */
public enum MemoryOrder {
  /** Nothing shows it. If the access is atomic, it may have any order. */
  UNKNOWN,
  /** Its type and its source show that the access is neither atomic nor volatile. */
  PLAIN,
  RELAXED,
  /** Also stands for consume. */
  ACQUIRE,
  RELEASE,
  ACQ_REL,
  SEQ_CST;

  /** Whether a load of this order may acquire. */
  public boolean acquires() {
    return this != PLAIN && this != RELAXED && this != RELEASE;
  }

  /** Whether a store of this order may release. */
  public boolean releases() {
    return this != PLAIN && this != RELAXED && this != ACQUIRE;
  }

  /** The weakest order that gives all that either does. */
  public MemoryOrder with(MemoryOrder other) {
    if (this == UNKNOWN || other == UNKNOWN) {
      return UNKNOWN;
    } else if (this == SEQ_CST || other == SEQ_CST) {
      return SEQ_CST;
    } else if (acquires() || other.acquires()) {
      return releases() || other.releases() ? ACQ_REL : ACQUIRE;
    }
    return releases() || other.releases() ? RELEASE : RELAXED;
  }
}
