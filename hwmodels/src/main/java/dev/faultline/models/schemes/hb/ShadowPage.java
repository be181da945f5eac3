package dev.faultline.models.schemes.hb;

import static dev.faultline.models.metadata.shadow.SiteLists.EMPTY;

import java.util.Arrays;
import java.util.function.IntConsumer;

/**
 * The histories of one page. A cell is a run of bytes that have been treated alike. Cells start
 * wide, and all those of the page are split when an access covers part of one.
 *
 * <p>A column has one {@linkplain Histories history} for each cell. The first column has the writes
 * and the second the reads. Further threads that read the page get further columns of their own, so
 * that a read replaces one entry and no list grows.
 */
final class ShadowPage {
  static final int SHIFT = 11;
  static final int BYTES = 1 << SHIFT;
  static final int WRITES = 0;
  static final int READS = 1;

  private static final int COMMON_COLUMNS = 2;
  private static final int MAX_COLUMNS = COMMON_COLUMNS + 16;
  private static final int WIDEST_CELL_SHIFT = 3;
  private static final int[] NO_READERS = {};

  final long address;

  /** The binary logarithm of a cell's width. */
  int cellShift = WIDEST_CELL_SHIFT;

  /** The columns, one after the other. */
  int[] histories = new int[COMMON_COLUMNS * (BYTES >> WIDEST_CELL_SHIFT)];

  /** The threads that have columns of their own. */
  private int[] readers = NO_READERS;

  private int firstReader = -1;

  ShadowPage(long address) {
    this.address = address;
  }

  static int offset(long address) {
    return (int) address & (BYTES - 1);
  }

  int columns() {
    return COMMON_COLUMNS + readers.length;
  }

  /** Where {@link #histories} has a column's history of the byte at an offset. */
  int index(int column, int offset) {
    return (column << SHIFT | offset) >>> cellShift;
  }

  int history(int column, int offset) {
    return histories[index(column, offset)];
  }

  /** The column that takes a thread's reads. */
  int columnOf(int thread) {

    for (int place = 0; place < readers.length; place++) {
      if (readers[place] == thread) {
        return COMMON_COLUMNS + place;
      }
    }
    return READS;
  }

  /** Whether no other thread has asked before this one. */
  boolean isFirstReader(int thread) {
    firstReader = firstReader < 0 ? thread : firstReader;
    return firstReader == thread;
  }

  /** Gives a thread a column of its own, or the common one when there is no room. */
  int addColumn(int thread) {
    if (columns() == MAX_COLUMNS) {
      return READS;
    }
    readers = Arrays.copyOf(readers, readers.length + 1);
    readers[readers.length - 1] = thread;
    if (histories.length < index(columns(), 0)) {
      histories = Arrays.copyOf(histories, index(Math.min(MAX_COLUMNS, columns() * 4 / 3), 0));
    }
    return columns() - 1;
  }

  /** Makes both offsets fall between cells. */
  void splitAt(int from, int to) {
    if (((from | to) & ((1 << cellShift) - 1)) != 0) {
      split(Integer.numberOfTrailingZeros(from | to));
    }
  }

  boolean isBlank(int offset) {
    for (int column = 0; column < columns(); column++) {
      if (history(column, offset) != EMPTY) {
        return false;
      }
    }
    return true;
  }

  /** Where a column's history first differs from that at {@code from}, or else {@code to}. */
  int endOfAlike(int column, int from, int to) {
    int first = index(column, from);
    int last = index(column, to - 1);
    for (int cell = first + 1; cell <= last; cell++) {
      if (histories[cell] != histories[first]) {
        return (cell << cellShift) & (BYTES - 1);
      }
    }
    return to;
  }

  /** Gives a history to the cells that a range overlaps. */
  void fill(int column, int from, int to, int history) {
    int cell = index(column, from);
    int last = index(column, to - 1);
    do {
      histories[cell] = history;
    } while (cell++ < last);
  }

  void forEachHistory(IntConsumer action) {
    int previous = EMPTY;
    for (int history : histories) {
      if (history != previous) {
        action.accept(history);
        previous = history;
      }
    }
  }

  private void split(int newShift) {
    int[] narrow = new int[histories.length << (cellShift - newShift)];
    for (int cell = 0; cell < narrow.length; cell++) {
      narrow[cell] = histories[cell >>> (cellShift - newShift)];
    }
    histories = narrow;
    cellShift = newShift;
  }
}
