package dev.faultline.trace.codec;

import dev.faultline.trace.x86.NativeFolder;

/**
 * Finds a chunk's dictionary and the predictions that fail in it. The loop is in C, in
 * tracer-native/src/encoder, because it must keep up with the program from its first instruction,
 * and Java's compiler would take the core that it needs.
 */
final class Predictor implements AutoCloseable {
  // The results start with these, and go on with each distinct block and its executions.
  private static final int BLOCK_COUNT = 0;
  private static final int ZERO_BASES = 1;
  private static final int BLOCK_BYTES = 2;
  private static final int BASE_BYTES = 3;
  private static final int DISTINCT = 4;
  private static final int DICTIONARY = 5;

  /** A word makes one miss at most: a run and a number. */
  private static final int MAX_MISS_BYTES = 16;

  static {
    System.load(NativeFolder.path().resolve("libfaultline-encoder.so").toString());
  }

  final ByteSink blockMisses = new ByteSink();
  final ByteSink baseMisses = new ByteSink();

  /** For each event, how many blocks ran before it. */
  final int[] eventPositions = new int[RawChunk.MAX_WEIGHT / RawChunk.EVENT_WEIGHT];

  private final int[] results = new int[DICTIONARY + 2 * RawChunk.MAX_WEIGHT];
  private long handle = create(RawChunk.MAX_WEIGHT);

  void predict(RawChunk raw) {
    if (raw.weight() > RawChunk.MAX_WEIGHT) {
      throw new IllegalArgumentException("a chunk of weight " + raw.weight());
    }
    if (handle == 0) {
      throw new IllegalStateException("the encoder is closed, or had no memory");
    }
    for (ByteSink misses : new ByteSink[] {blockMisses, baseMisses}) {
      misses.clear();
      misses.reserve(MAX_MISS_BYTES * (raw.wordCount + 1));
    }
    int events = raw.events.eventCount;
    System.arraycopy(raw.events.eventPositions, 0, eventPositions, 0, events);
    if (!predict(
        handle,
        raw.words,
        raw.wordCount,
        eventPositions,
        events,
        blockMisses.bytes,
        baseMisses.bytes,
        results)) {
      throw new IllegalArgumentException("a chunk whose blocks are damaged");
    }
    blockMisses.length = results[BLOCK_BYTES];
    baseMisses.length = results[BASE_BYTES];
  }

  int blockCount() {
    return results[BLOCK_COUNT];
  }

  int zeroBases() {
    return results[ZERO_BASES];
  }

  int distinct() {
    return results[DISTINCT];
  }

  /** Of the dictionary, in order of first use. */
  int block(int index) {
    return results[DICTIONARY + 2 * index];
  }

  int executions(int index) {
    return results[DICTIONARY + 2 * index + 1];
  }

  @Override
  public void close() {
    if (handle != 0) {
      destroy(handle);
      handle = 0;
    }
  }

  private static native long create(int maxWords);

  private static native void destroy(long handle);

  private static native boolean predict(
      long handle,
      long[] words,
      int wordCount,
      int[] eventPositions,
      int eventCount,
      byte[] blockMisses,
      byte[] baseMisses,
      int[] results);
}
