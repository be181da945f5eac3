package dev.faultline.analyzer.plan;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;

/**
 * Each block's accesses, gathered so that those near each other at one base are one group: an
 * offset, and bytes of the 64 from there. Those that are read and written are the checked ones.
 */
public final class AccessGroups {
  // The words of a group. Its base is an index, and for a constant address a negative number.
  private static final int BASE = 0;
  private static final int OFFSET = 1;
  public static final int READ = 2;
  public static final int WRITTEN = 3;
  public static final int TOUCHED = 4;
  public static final int WORDS = 5;

  /** Where a block's groups start. They end where the next block's do. */
  public int[] first = {0};

  public final LongArrayList words = new LongArrayList();

  /** Takes in the table's further blocks. */
  void addCode(BlockTable table) {
    int known = first.length - 1;
    first = Arrays.copyOf(first, table.firstAccess.length);
    for (int block = known; block < first.length - 1; block++) {
      for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
        add(first[block], table.words[access], table.offsets[access]);
      }
      first[block + 1] = words.size();
    }
  }

  private void add(int firstOfBlock, long source, long offset) {
    int size = AccessBits.size(BlockTable.bits(source));
    int group = firstOfBlock;
    while (group < words.size() && !fits(group, source, offset, size)) {
      group += WORDS;
    }
    if (group == words.size()) {
      words.add(baseOf(source), offset, 0, 0, 0);
    }
    long[] all = words.buffer;
    long start = Math.min(offset, all[group + OFFSET]);
    for (int bytes = READ; bytes <= TOUCHED; bytes++) {
      all[group + bytes] <<= all[group + OFFSET] - start;
    }
    all[group + OFFSET] = start;
    long added = -1L >>> -size << (offset - start);
    all[group + TOUCHED] |= added;
    if ((BlockTable.bits(source) & AccessBits.UNCHECKED) == 0) {
      all[group + (AccessBits.isWrite(BlockTable.bits(source)) ? WRITTEN : READ)] |= added;
    }
  }

  /** Where a group's 64 bytes start. An access that was masked seems to lie near address 0. */
  public static long address(long[] words, int group, long[] bases, int firstBase) {
    int base = (int) words[group + BASE];
    return base < 0 ? words[group + OFFSET] : words[group + OFFSET] + bases[firstBase + base];
  }

  private static int baseOf(long source) {
    return BlockTable.isConstant(source) ? -1 : BlockTable.baseIndex(source);
  }

  private boolean fits(int group, long source, long offset, int size) {

    long distance = offset - words.get(group + OFFSET);
    int length = Long.SIZE - Long.numberOfLeadingZeros(words.get(group + TOUCHED));
    return words.get(group + BASE) == baseOf(source)
        && distance >= length - Long.SIZE
        && distance <= Long.SIZE - size;
  }
}
