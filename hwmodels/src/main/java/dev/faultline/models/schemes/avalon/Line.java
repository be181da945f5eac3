package dev.faultline.models.schemes.avalon;

import org.jspecify.annotations.Nullable;

/** The shadow of 64 aligned bytes. Bit n of a mask stands for byte n. */
final class Line {
  static final int SHIFT = 6;
  static final int BYTES = 1 << SHIFT;

  private static final long EVERY_EIGHTH_BYTE = 0x0101010101010101L;

  /** The claims of the open regions, newest first. */
  @Nullable Claim claims;

  /** The union of their written bytes. No byte has two writers. */
  long written;

  /** The bytes accessed in their present life. */
  long touched;

  /** The first byte of each variable among the touched bytes. */
  long variables;

  /** Metadata words, for the schemes that keep them: see {@link MetadataWords}. */
  long @Nullable [] words;

  /**
   * The first bytes of the variables that one access covers. A trace has no declarations, so an
   * access is taken for one variable, or for one in each aligned 8 bytes if it is wider.
   */
  static long variablesOf(long bytes) {
    return bytes & (Long.lowestOneBit(bytes) | EVERY_EIGHTH_BYTE);
  }
}
