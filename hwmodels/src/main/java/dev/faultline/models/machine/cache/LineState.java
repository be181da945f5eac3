package dev.faultline.models.machine.cache;

/** The stable coherence states, as bytes for primitive arrays. A fresh array is all invalid. */
public final class LineState {
  public static final byte INVALID = 0;
  public static final byte SHARED = 1;
  public static final byte OWNED = 2;
  public static final byte EXCLUSIVE = 3;
  public static final byte MODIFIED = 4;

  static final String LETTERS = "ISOEM";

  private LineState() {}

  /** Whether a store needs no message. */
  public static boolean isWritable(byte state) {
    return state >= EXCLUSIVE;
  }

  public static char letter(byte state) {
    return LETTERS.charAt(state);
  }
}
