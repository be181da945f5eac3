package dev.faultline.models.result;

/**
 * A kind of exception. A scheme keeps its kinds in constants.
 *
 * @param name the {@code kind} column
 * @param meaning a phrase for readers
 * @param predicted whether it did not happen in this run, but can in another order of the locks
 */
public record ExceptionKind(String name, String meaning, boolean predicted) {
  public static final ExceptionKind RAW = new ExceptionKind("RAW", "read after write");
  public static final ExceptionKind WAR = new ExceptionKind("WAR", "write after read");
  public static final ExceptionKind WAW = new ExceptionKind("WAW", "write after write");

  public ExceptionKind(String name, String meaning) {
    this(name, meaning, false);
  }

  /** The kind of a conflict in which at least one of the accesses writes. */
  public static ExceptionKind of(boolean laterWrites, boolean earlierWrote) {
    if (!laterWrites) {
      return RAW;
    }
    return earlierWrote ? WAW : WAR;
  }
}
