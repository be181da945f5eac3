package dev.faultline.trace.codec;

import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.Runs;
import java.util.Arrays;

/**
 * Undoes a {@link Predictor}: it makes the same predictions, and corrects those that missed. Misses
 * that no chunk could have raise {@link MalformedException}, or run out of an array.
 */
final class PredictionFollower {

  private static final int UNKNOWN = -1;

  // The words of an entry.
  private static final int NEXT_ENTRY = 0;
  private static final int BLOCK_AND_END = 1;
  private static final int FORMER_NEXT_ENTRY = 2;

  /** Those in the stretch that is being folded. */
  private static final int EXECUTIONS = 3;

  /**
   * Each slot has two words: its last address and its last stride. While a stretch is being folded,
   * the address lags by a stride for each execution.
   */
  private static final int SLOTS = 4;

  /** An entry for the start, one for each local block, and one that a wrong prediction ends in. */
  private long[] entries = new long[0];

  private int[] entryOf = new int[0];
  private int distinct;

  /** By slot: the executions of the stretch that are in a run already. */
  private int[] folded = new int[0];

  /** The entries that the stretch has executed. */
  private int[] executed = new int[0];

  private int executedCount;

  private Chunk chunk = new Chunk();
  private int lastEntry;
  private int nextBase;

  private final Misses blockMisses = new Misses();
  private final Misses baseMisses = new Misses();

  // The next miss of each kind: its index, and its position.
  private int blockMiss;
  private int baseMiss;
  private int nextBlockMiss;
  private int nextBaseMiss;

  /** Begins a chunk that has its outline. */
  void begin(Chunk into, int[] baseCountOfBlock, ByteSource missedBlocks) {
    chunk = into;
    distinct = into.distinctBlockCount;
    int slots = 0;
    for (int i = 0; i < distinct; i++) {
      slots += baseCountOfBlock[into.distinctBlocks[i]];
    }
    MalformedException.unless(slots <= into.baseCount, "it has too few addresses");
    int words = SLOTS * (distinct + 2) + 2 * slots;
    if (entries.length < words) {
      entries = new long[2 * words];
      folded = new int[entries.length];
      entryOf = new int[entries.length / SLOTS];
      executed = new int[entryOf.length];
    }
    Arrays.fill(entries, 0, words, 0);
    int entry = SLOTS;
    entries[NEXT_ENTRY] = entry;
    for (int local = 1; local <= distinct; local++) {
      int block = into.distinctBlocks[local - 1];
      int end = entry + SLOTS + 2 * baseCountOfBlock[block];
      entryOf[local] = entry;
      entries[entry + NEXT_ENTRY] = end;
      entries[entry + BLOCK_AND_END] = ((long) block << 32) | end;
      entry = end;
    }
    // Whatever follows this entry is out of bounds.
    entries[entry + NEXT_ENTRY] = Integer.MIN_VALUE;
    entries[entry + FORMER_NEXT_ENTRY] = UNKNOWN;
    entries[entry + BLOCK_AND_END] = (long) entry + SLOTS;
    blockMisses.readSuccessors(missedBlocks, into.blockCount, distinct);
    blockMiss = 0;
    nextBlockMiss = (int) blockMisses.words[0];
  }

  void followBlocks() {
    long[] table = entries;
    int[] blocks = chunk.blocks;
    int entry = 0;
    for (int at = 0, end = chunk.blockCount; at < end; at++) {
      if (at == nextBlockMiss) {
        correctSuccessor(entry);
      }
      entry = (int) table[entry + NEXT_ENTRY];
      blocks[at] = (int) (table[entry + BLOCK_AND_END] >>> 32);
    }
    checkKnown(entry);
  }

  /** Follows the blocks and their bases. */
  void followAll(ByteSource missedBases, boolean folds) {
    baseMisses.readStrides(missedBases, chunk.baseCount);
    baseMiss = 0;
    nextBaseMiss = (int) baseMisses.words[0];
    lastEntry = 0;
    nextBase = 0;
    executedCount = 0;

    for (int stretch = 0, from = 0; stretch <= chunk.eventCount; stretch++) {
      int to = chunk.endOf(stretch);
      if (folds && to - from >= Runs.SHORTEST_STRETCH) {
        fold(from, to);
        endRuns();
      } else if (to > from) {
        expand(from, to);
      }
      chunk.firstBases[stretch + 1] = nextBase;
      chunk.firstRuns[stretch + 1] = chunk.runs.size;
      from = to;
    }
    checkKnown(lastEntry);
    MalformedException.unless(nextBase == chunk.baseCount, "its blocks and addresses disagree");
  }

  private void expand(int from, int to) {
    long[] table = entries;
    int[] blocks = chunk.blocks;
    long[] bases = chunk.bases;
    int entry = lastEntry;
    int base = nextBase;
    for (int at = from; at < to; at++) {
      if (at == nextBlockMiss) {
        correctSuccessor(entry);
      }
      entry = (int) table[entry + NEXT_ENTRY];
      long blockAndEnd = table[entry + BLOCK_AND_END];
      blocks[at] = (int) (blockAndEnd >>> 32);
      for (int slot = entry + SLOTS; slot != (int) blockAndEnd; slot += 2, base++) {
        if (base == nextBaseMiss) {
          table[slot + 1] = correctStride();
        }
        bases[base] = table[slot] += table[slot + 1];
      }
    }
    lastEntry = entry;
    nextBase = base;
  }

  /** A base that was predicted costs nothing here. */
  private void fold(int from, int to) {
    long[] table = entries;
    int[] blocks = chunk.blocks;
    int entry = lastEntry;
    int base = nextBase;
    for (int at = from; at < to; at++) {
      if (at == nextBlockMiss) {
        correctSuccessor(entry);
      }
      entry = (int) table[entry + NEXT_ENTRY];
      long blockAndEnd = table[entry + BLOCK_AND_END];
      blocks[at] = (int) (blockAndEnd >>> 32);
      int first = base;
      base += ((int) blockAndEnd - entry - SLOTS) >> 1;
      if (table[entry + EXECUTIONS]++ == 0 || nextBaseMiss < base) {
        foldExecution(entry, first, base);
      } else if (table[entry + NEXT_ENTRY] == entry && base > first) {
        // A loop of one block goes on in this way until the next miss.
        int more =
            Math.min(Math.min(to, nextBlockMiss) - at - 1, (nextBaseMiss - base) / (base - first));
        table[entry + EXECUTIONS] += more;
        base += more * (base - first);
        for (; more > 0; more--) {
          blocks[++at] = (int) (blockAndEnd >>> 32);
        }
      }
    }
    lastEntry = entry;
    nextBase = base;
  }

  /** Takes an execution that is its block's first, or has misses. */
  private void foldExecution(int entry, int firstBase, int endOfBases) {
    long[] table = entries;
    int before = (int) table[entry + EXECUTIONS] - 1;
    if (before == 0) {
      executed[executedCount++] = entry;
      Arrays.fill(folded, entry, (int) table[entry + BLOCK_AND_END], 0);
    }
    while (nextBaseMiss < endOfBases) {
      int slot = entry + SLOTS + 2 * (nextBaseMiss - firstBase);
      // A run of one address goes on with any stride.
      if (before - folded[slot] > 1) {
        endRun(entry, slot, before);
      }
      long stride = correctStride();
      table[slot] += (table[slot + 1] - stride) * before;
      table[slot + 1] = stride;
    }
  }

  private void endRuns() {
    long[] table = entries;
    while (executedCount > 0) {
      int entry = executed[--executedCount];
      int executions = (int) table[entry + EXECUTIONS];
      long blockAndEnd = table[entry + BLOCK_AND_END];
      chunk.runs.add((int) (blockAndEnd >>> 32), Runs.NO_BASE, executions, 0, 0);
      for (int slot = entry + SLOTS; slot != (int) blockAndEnd; slot += 2) {
        endRun(entry, slot, executions);
        table[slot] += table[slot + 1] * executions;
      }
      table[entry + EXECUTIONS] = 0;
    }
  }

  private void endRun(int entry, int slot, int executions) {
    long[] table = entries;
    int start = folded[slot];
    folded[slot] = executions;
    chunk.runs.add(
        (int) (table[entry + BLOCK_AND_END] >>> 32),
        (slot - entry - SLOTS) >> 1,
        executions - start,
        table[slot] + table[slot + 1] * (start + 1),
        table[slot + 1]);
  }

  private void checkKnown(int entry) {
    MalformedException.unless(entries[entry + FORMER_NEXT_ENTRY] != UNKNOWN, "a block is unknown");
  }

  private void correctSuccessor(int entry) {
    long[] table = entries;
    int code = (int) blockMisses.words[blockMiss + 1];
    long former = table[entry + FORMER_NEXT_ENTRY];
    long next = code == Misses.FORMER_SUCCESSOR ? former : entryOf[code];
    table[entry + FORMER_NEXT_ENTRY] = table[entry + NEXT_ENTRY];
    table[entry + NEXT_ENTRY] = next > 0 && former != UNKNOWN ? next : Integer.MIN_VALUE;
    blockMiss += 2;
    nextBlockMiss = (int) blockMisses.words[blockMiss];
  }

  /** Gives the stride of the base that missed, and finds the next. */
  private long correctStride() {
    baseMiss += 2;
    nextBaseMiss = (int) baseMisses.words[baseMiss];
    return baseMisses.words[baseMiss - 1];
  }
}
