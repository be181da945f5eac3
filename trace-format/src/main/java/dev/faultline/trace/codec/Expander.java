package dev.faultline.trace.codec;

import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.x86.NativeFolder;

/** {@link ChunkDecoder}'s inner loop in C, since an analysis decodes every chunk twice or more. */
final class Expander {
  /** A trace can be read without the library. */
  static final boolean AVAILABLE = loadLibrary();

  private Expander() {}

  /** Fills the chunk's blocks and bases, and says whether the sections were sound. */
  static boolean expand(
      long[] entries, int[] entryOf, ByteSource blockMisses, ByteSource baseMisses, Chunk into) {
    return expand(
        entries,
        entryOf,
        into.distinctBlockCount,
        blockMisses.bytes,
        blockMisses.position,
        blockMisses.end,
        baseMisses.bytes,
        baseMisses.position,
        baseMisses.end,
        into.blocks,
        into.blockCount,
        into.bases,
        into.baseCount);
  }

  private static native boolean expand(
      long[] entries,
      int[] entryOf,
      int distinct,
      byte[] blockMisses,
      int blockFrom,
      int blockTo,
      byte[] baseMisses,
      int baseFrom,
      int baseTo,
      int[] blocks,
      int blockCount,
      long[] bases,
      int baseCount);

  private static boolean loadLibrary() {
    try {
      System.load(NativeFolder.path().resolve("libfaultline-encoder.so").toString());
      return true;
    } catch (UnsatisfiedLinkError missing) {
      return false;
    }
  }
}
