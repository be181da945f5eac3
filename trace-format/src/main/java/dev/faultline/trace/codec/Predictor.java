package dev.faultline.trace.codec;

import java.util.Arrays;

/**
 * Finds a chunk's dictionary and the predictions that fail in it. The words come from memory that
 * the traced program can write over, so nothing in them is trusted.
 */
final class Predictor {
  private static final int MAX_BLOCKS = 1 << 28;

  // The words of an entry. Each slot has two: its last address and its last stride.
  private static final int NEXT_ENTRY = 0;
  private static final int FORMER_NEXT_ENTRY = 1;
  private static final int LOCAL_NUMBER = 2;
  private static final int EXECUTIONS = 3;
  private static final int SLOTS = 4;

  final ByteSink blockMisses = new ByteSink();
  final ByteSink baseMisses = new ByteSink();

  /** For each event, how many blocks ran before it. */
  final int[] eventPositions = new int[RawChunk.MAX_WEIGHT / RawChunk.EVENT_WEIGHT];

  int blockCount;
  int zeroBases;
  int distinct;

  /** The chunk's blocks, in order of first use. */
  int[] dictionary = new int[1 << 10];

  /** An entry for the start, and one for each block of the dictionary. */
  private long[] entries = new long[1 << 12];

  /** By block: where its entry lies, or 0. */
  private int[] entryOf = new int[1 << 14];

  private int entriesEnd;
  private int lastEntry;
  private int afterBlockMiss;
  private int afterBaseMiss;
  private long lastStride;
  private long strideBeforeThat;

  void predict(RawChunk raw) {
    if (raw.weight() > RawChunk.MAX_WEIGHT) {
      throw new IllegalArgumentException("a chunk of weight " + raw.weight());
    }
    clear();
    int done = 0;
    for (int event = 0; event < raw.events.eventCount; event++) {
      followBlocks(raw.words, done, raw.events.eventPositions[event]);
      done = raw.events.eventPositions[event];
      eventPositions[event] = blockCount;
    }
    followBlocks(raw.words, done, raw.wordCount);
  }

  /** How often a block of the dictionary ran. */
  long executions(int index) {
    return entries[entryOf[dictionary[index]] + EXECUTIONS];
  }

  private void clear() {
    while (distinct > 0) {
      entryOf[dictionary[--distinct]] = 0;
    }
    blockMisses.clear();
    baseMisses.clear();
    blockCount = 0;
    zeroBases = 0;
    entriesEnd = 0;
    afterBlockMiss = 0;
    afterBaseMiss = 0;
    lastStride = 0;
    strideBeforeThat = 0;
    lastEntry = addEntry(0);
  }

  private void followBlocks(long[] words, int from, int to) {
    int before = lastEntry;
    int blocks = blockCount;
    for (int at = from; at < to; ) {
      long head = words[at++];
      int end = at + RawChunk.baseCountOf(head);
      int block = RawChunk.blockOf(head);
      int entry = block >= 0 && block < entryOf.length ? entryOf[block] : 0;
      if (entry == 0 || end > to) {
        entry = define(block, end - at, end <= to);
      }
      long[] table = entries;
      if (table[before + NEXT_ENTRY] != entry) {
        missBlock(before, entry, blocks);
      }
      blocks++;
      table[entry + EXECUTIONS]++;
      before = entry;
      for (int slot = entry + SLOTS; at != end; at++, slot += 2) {
        long address = words[at];
        long stride = address - table[slot];
        table[slot] = address;
        if (address == 0) {
          zeroBases++;
        }
        if (stride != table[slot + 1]) {
          table[slot + 1] = stride;
          missBase(stride, at - blocks);
        }
      }
    }
    lastEntry = before;
    blockCount = blocks;
  }

  private void missBlock(int before, int entry, int position) {
    boolean isFormer = entries[before + FORMER_NEXT_ENTRY] == entry;
    blockMisses.number(position - afterBlockMiss);
    blockMisses.number(isFormer ? ChunkEncoder.FORMER_SUCCESSOR : entries[entry + LOCAL_NUMBER]);
    afterBlockMiss = position + 1;
    entries[before + FORMER_NEXT_ENTRY] = entries[before + NEXT_ENTRY];
    entries[before + NEXT_ENTRY] = entry;
  }

  private void missBase(long stride, int position) {
    int code =
        stride == strideBeforeThat ? ChunkEncoder.STRIDE_BEFORE_THAT : ChunkEncoder.NEW_STRIDE;
    code = stride == lastStride ? ChunkEncoder.LAST_NEW_STRIDE : code;
    code = stride == 0 ? ChunkEncoder.ZERO_STRIDE : code;
    baseMisses.number((position - afterBaseMiss) << ChunkEncoder.STRIDE_CODE_BITS | code);
    afterBaseMiss = position + 1;
    if (code == ChunkEncoder.NEW_STRIDE) {
      baseMisses.signed(stride);
      strideBeforeThat = lastStride;
      lastStride = stride;
    }
  }

  private int define(int block, int bases, boolean isWhole) {
    if (!isWhole || block < 0 || block >= MAX_BLOCKS) {
      throw new IllegalArgumentException("a chunk whose blocks are damaged");
    }
    if (block >= entryOf.length) {
      entryOf = Arrays.copyOf(entryOf, 2 * block);
    }
    if (distinct == dictionary.length) {
      dictionary = Arrays.copyOf(dictionary, 2 * distinct);
    }
    dictionary[distinct++] = block;
    entryOf[block] = addEntry(bases);
    return entryOf[block];
  }

  /** At first, a block is predicted to be followed by the next one of the dictionary. */
  private int addEntry(int bases) {
    int entry = entriesEnd;
    entriesEnd += SLOTS + 2 * bases;
    // There is room for the block to come again with too many bases.
    if (entriesEnd + 2 * RawChunk.MAX_BASES > entries.length) {
      entries = Arrays.copyOf(entries, 2 * entries.length);
    }
    Arrays.fill(entries, entry, entriesEnd, 0);
    entries[entry + NEXT_ENTRY] = entriesEnd;
    entries[entry + LOCAL_NUMBER] = distinct;
    return entry;
  }
}
