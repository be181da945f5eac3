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
  private static final int HEAD = 4;
  private static final int SLOTS = 5;

  /** The head of the entry that is still to come. Stray writes hardly ever leave this word. */
  private static final long NO_HEAD = 0x9e3779b97f4a7c15L;

  final Misses blockMisses = new Misses();
  final Misses baseMisses = new Misses();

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

  void predict(RawChunk raw) {
    if (raw.weight() > RawChunk.MAX_WEIGHT) {
      throw new IllegalArgumentException("a chunk of weight " + raw.weight());
    }
    clear(raw.wordCount);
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

  private void clear(int words) {
    while (distinct > 0) {
      entryOf[dictionary[--distinct]] = 0;
    }
    blockMisses.clear(words);
    baseMisses.clear(words + RawChunk.MAX_BASES);
    blockCount = 0;
    zeroBases = 0;
    entriesEnd = 0;

    lastEntry = addEntry(0);
  }

  private void followBlocks(long[] words, int from, int to) {
    int at = followPredictedBlocks(words, from, to);
    for (; at < to; at = followPredictedBlocks(words, at, to)) {
      predictAnew(words[at], to - at);
    }
    checkSound(at == to);
  }

  /** Returns where it stopped. It calls nothing, so that its variables stay in registers. */
  private int followPredictedBlocks(long[] words, int from, int to) {
    long[] table = entries;
    int entry = lastEntry;
    int at = from;
    while (at < to) {
      int next = (int) table[entry + NEXT_ENTRY];
      long head = words[at];
      if (table[next + HEAD] != head) {
        break;
      }
      entry = next;
      table[entry + EXECUTIONS]++;
      blockCount++;
      int end = ++at + RawChunk.baseCountOf(head);
      for (int slot = entry + SLOTS; at != end; at++, slot += 2) {
        long address = words[at];
        long stride = address - table[slot];
        table[slot] = address;
        if (address == 0) {
          zeroBases++;
        }
        if (stride != table[slot + 1]) {
          table[slot + 1] = stride;
          baseMisses.add(at - blockCount, stride);
        }
      }
    }
    lastEntry = entry;
    return at;
  }

  /** Makes a block the successor of the latest one. */
  private void predictAnew(long head, int wordsLeft) {
    int block = RawChunk.blockOf(head);
    int entry = block >= 0 && block < entryOf.length ? entryOf[block] : 0;
    entry = entry == 0 ? define(head) : entry;
    long[] table = entries;
    checkSound(table[entry + HEAD] == head && RawChunk.baseCountOf(head) < wordsLeft);
    int before = lastEntry;
    if (table[before + NEXT_ENTRY] != entry) {
      boolean isFormer = table[before + FORMER_NEXT_ENTRY] == entry;
      blockMisses.add(blockCount, isFormer ? Misses.FORMER_SUCCESSOR : table[entry + LOCAL_NUMBER]);
      table[before + FORMER_NEXT_ENTRY] = table[before + NEXT_ENTRY];
      table[before + NEXT_ENTRY] = entry;
    }
  }

  private static void checkSound(boolean isSound) {
    if (!isSound) {
      throw new IllegalArgumentException("a chunk whose blocks are damaged");
    }
  }

  private int define(long head) {
    int block = RawChunk.blockOf(head);
    checkSound(block >= 0 && block < MAX_BLOCKS);
    if (block >= entryOf.length) {
      entryOf = Arrays.copyOf(entryOf, 2 * block);
    }
    if (distinct == dictionary.length) {
      dictionary = Arrays.copyOf(dictionary, 2 * distinct);
    }
    dictionary[distinct++] = block;
    entryOf[block] = addEntry(head);
    return entryOf[block];
  }

  /** At first, a block is predicted to be followed by the next one of the dictionary. */
  private int addEntry(long head) {
    int entry = entriesEnd;
    entriesEnd += SLOTS + 2 * RawChunk.baseCountOf(head);
    if (entriesEnd + SLOTS > entries.length) {
      entries = Arrays.copyOf(entries, 2 * entries.length);
    }
    Arrays.fill(entries, entry, entriesEnd, 0);
    entries[entry + NEXT_ENTRY] = entriesEnd;
    entries[entry + LOCAL_NUMBER] = distinct;
    entries[entry + HEAD] = head;
    entries[entriesEnd + HEAD] = NO_HEAD;
    return entry;
  }
}
