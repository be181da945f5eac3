package dev.faultline.analyzer.plan;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Runs;
import java.util.Arrays;

/**
 * Each block's accesses, gathered so that those near each other at one base are one group: an
 * offset, and bytes of the 64 from there. Those that are read and written are the checked ones.
 */
public final class AccessGroups {
  /** Hears of some of the 64 bytes from an address, and says whether it has heard enough. */
  @FunctionalInterface
  public interface ByteVisitor {
    boolean visit(long address, long read, long written);
  }

  // The words of a group. Its base is an index, and for a constant address a negative number.
  public static final int BASE = 0;
  public static final int OFFSET = 1;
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

  /** The first run whose bytes pass a test, or else {@code to}. It gives them all as read. */
  public int findRun(Runs runs, int from, int to, ByteVisitor test) {
    return visitRuns(runs, from, to, TOUCHED, test);
  }

  /** Gives the checked accesses of some runs, in no order and with neighbours joined. */
  public void visitChecked(Runs runs, int from, int to, ByteVisitor visitor) {
    visitRuns(runs, from, to, READ, visitor);
  }

  private int visitRuns(Runs runs, int from, int to, int reads, ByteVisitor visitor) {
    long[] all = words.buffer;
    long[] run = runs.words;
    for (int at = from; at < to; at += Runs.WORDS) {
      long head = run[at + Runs.HEAD];
      int base = Runs.base(head);
      int block = Runs.block(head);
      for (int group = first[block], end = first[block + 1]; group != end; group += WORDS) {
        if (all[group + BASE] == base
            && visitRun(
                run[at + Runs.ADDRESS] + all[group + OFFSET],
                run[at + Runs.STRIDE],
                Runs.count(head),
                all[group + reads],
                all[group + WRITTEN],
                visitor)) {
          return at;
        }
      }
    }
    return to;
  }

  private static boolean visitRun(
      long start, long stride, int count, long read, long written, ByteVisitor visitor) {
    long address = stride < 0 ? start + stride * (count - 1) : start;
    long step = Math.abs(stride);
    int left = (read | written) == 0 ? 0 : stride == 0 ? 1 : count;
    // Two steps become one for as long as their bytes fit into a mask.
    for (;
        left > 1 && step > 0 && step < Long.SIZE && (read | written) >>> -step == 0;
        left >>= 1, step <<= 1) {
      if ((left & 1) != 0 && visitor.visit(address + step * (left - 1), read, written)) {
        return true;
      }
      read |= read << step;
      written |= written << step;
    }
    for (; left > 0; left--, address += step) {
      if (visitor.visit(address, read, written)) {
        return true;
      }
    }
    return false;
  }

  private static int baseOf(long source) {
    return BlockTable.isConstant(source) ? Runs.NO_BASE : BlockTable.baseIndex(source);
  }

  private boolean fits(int group, long source, long offset, int size) {

    long distance = offset - words.get(group + OFFSET);
    int length = Long.SIZE - Long.numberOfLeadingZeros(words.get(group + TOUCHED));
    return words.get(group + BASE) == baseOf(source)
        && distance >= length - Long.SIZE
        && distance <= Long.SIZE - size;
  }
}
