package dev.faultline.models.schemes.hb;

import java.util.Arrays;

/**
 * The accesses to 64 lines that a later one can still race with. Each line has a row of cells. A
 * cell is some bytes and their stamp, which is an epoch and a kind of access.
 */
final class SuspectPage {
  static final int SHIFT = 12;

  static final int BYTES_IN_PAGE = 1 << SHIFT;
  static final int READ = 0;
  static final int WRITE = 1;
  static final int ATOMIC = 2;

  private static final int LINES = 1 << (SHIFT - ThreadState.LINE_SHIFT);
  private static final int KIND_BITS = 2;
  private static final int KIND_MASK = (1 << KIND_BITS) - 1;
  private static final long THREAD_MASK = (Epochs.MAX_THREADS - 1L) << KIND_BITS;
  private static final int MAX_CELLS = 256;

  /** By kind: bit n is set if a stamp that ends in the bits of n conflicts with it. */
  private static final long[] CONFLICTING_KINDS = new long[KIND_MASK + 1];

  static {
    for (int kind = 0; kind <= KIND_MASK; kind++) {
      for (int stamp = 0; stamp < Long.SIZE; stamp++) {
        CONFLICTING_KINDS[kind] |= conflicts(kind, stamp) ? 1L << stamp : 0;
      }
    }
  }

  private static final long[] NONE_FREED = new long[LINES];

  // The words of a cell.
  private static final int BYTES = 0;
  private static final int STAMP = 1;
  private static final int CELL = 2;

  final long firstLine;

  /** A row starts with the number of words that its cells take. */
  private long[] rows = new long[1 + CELL];

  private int rowLength = 1 + CELL;

  /** While all lines are alike, they share one row. */
  private boolean isCompact = true;

  /** By line: the bytes of freed heap blocks. */
  private long[] freed = NONE_FREED;

  SuspectPage(long address) {
    firstLine = address >>> ThreadState.LINE_SHIFT;
  }

  static long stamp(long epoch, int kind) {
    return epoch << KIND_BITS | kind;
  }

  /**
   * Notes an access, and gives those of its bytes that may have raced. It tells the suspects of two
   * writes that may.
   */
  long add(ThreadState thread, long line, int kind, long bytes, SuspectWords suspects) {
    long stamp = stamp(thread.epoch, kind);
    int row = rowOf(line);
    long[] cells = rows;
    int end = row + 1 + (int) cells[row];
    long racing = 0;
    long added = bytes;
    for (int at = end; (at = relevantBefore(cells, row, at, stamp, bytes)) > row; ) {
      long held = cells[at + BYTES];
      long earlier = cells[at + STAMP];
      if (earlier == stamp) {
        added |= held;
        held = 0;
      } else if (!thread.follows(earlier >>> KIND_BITS)) {
        racing |= held & bytes;
        if ((kind & earlier & WRITE) != 0) {
          suspects.addOverwritten(line, held & bytes);
        }
      } else if (standsFor(kind, (int) earlier)) {
        held &= ~bytes;
      }
      cells[at + BYTES] = held;
      end = held == 0 ? remove(at, end) : end;
    }
    if (end == row + rowLength) {
      end = prune(thread, row, stamp, bytes);
    }
    cells[row] = end - row - 1L;
    return racing | addCell(line, stamp, added);
  }

  /**
   * The next cell below that has some of the bytes, and is the thread's own or conflicts. Whether
   * it follows another thread's read matters only once the row is full. The test has no branches,
   * since nothing predicts it.
   */
  private static int relevantBefore(long[] cells, int row, int from, long stamp, long bytes) {
    long conflicting = CONFLICTING_KINDS[(int) stamp & KIND_MASK];
    int at = from - CELL;
    for (; at > row; at -= CELL) {
      long earlier = cells[at + STAMP];
      long ownOrConflicting =
          ((((earlier ^ stamp) & THREAD_MASK) - 1) | (conflicting << ~earlier)) >> 63;
      if ((cells[at + BYTES] & bytes & ownOrConflicting) != 0) {
        break;
      }
    }
    return at;
  }

  long freedBytes(long line) {
    return freed[(int) line & (LINES - 1)];
  }

  /** Takes offsets, and says that the page is to stay. */
  boolean setFreed(int from, int to, boolean isFreed) {
    if (freed == NONE_FREED) {
      if (!isFreed) {
        return true;
      }
      freed = new long[LINES];
    }
    for (int at = from, next; at < to; at = next) {
      next = Math.min(to, (at | (ThreadState.LINE_BYTES - 1)) + 1);
      long bytes = ThreadState.bytes(at, next - at);
      int line = at >>> ThreadState.LINE_SHIFT;
      freed[line] = isFreed ? freed[line] | bytes : freed[line] & ~bytes;
    }
    return true;
  }

  void forget(long line, long bytes) {
    int row = rowOf(line);
    int end = row + 1 + (int) rows[row];
    for (int at = end - CELL; at > row; at -= CELL) {
      rows[at + BYTES] &= ~bytes;
      end = rows[at + BYTES] == 0 ? remove(at, end) : end;
    }
    rows[row] = end - row - 1L;
  }

  /**
   * Checks nothing. If there is no room, it forgets the line and gives all its bytes as suspect.
   */
  long addCell(long line, long stamp, long bytes) {
    int row = rowOf(line);
    int end = row + 1 + (int) rows[row];
    if (end > row + 1 && rows[end - CELL + STAMP] == stamp) {
      rows[end - CELL + BYTES] |= bytes;
    } else if (end < row + rowLength) {
      rows[end + BYTES] = bytes;
      rows[end + STAMP] = stamp;
      rows[row] += CELL;
    } else if (rowLength > CELL * MAX_CELLS) {
      rows[row] = 0;
      return -1;
    } else {
      layOut(2 * rowLength - 1);
      return addCell(line, stamp, bytes);
    }
    return 0;
  }

  /** Keeps one row for all lines, if they are alike. A loop over an array leaves them so. */
  void compact() {
    int used = 1 + (int) rows[0];
    for (int row = rowLength; row < rows.length; row += rowLength) {
      if (!Arrays.equals(rows, 0, used, rows, row, row + used)) {
        return;
      }
    }
    rows = isCompact ? rows : Arrays.copyOf(rows, rowLength);
    isCompact = true;
  }

  boolean isCompact() {
    return isCompact;
  }

  /** Drops from a full row all that an access stands for, and returns the row's new end. */
  private int prune(ThreadState thread, int row, long stamp, long bytes) {
    int end = row + rowLength;
    for (int at = end - CELL; at > row; at -= CELL) {
      long earlier = rows[at + STAMP];
      if (standsFor((int) stamp, (int) earlier) && thread.follows(earlier >>> KIND_BITS)) {
        rows[at + BYTES] &= ~bytes;
      }
      for (int twin = at + CELL; twin < end && earlier == stamp; twin += CELL) {
        if (rows[twin + STAMP] == stamp) {
          rows[twin + BYTES] |= rows[at + BYTES];
          rows[at + BYTES] = 0;
        }
      }
      end = rows[at + BYTES] == 0 ? remove(at, end) : end;
    }
    return end;
  }

  /** Moves the row's last cell into the place of another, and returns the new end. */
  private int remove(int at, int end) {
    rows[at + BYTES] = rows[end - CELL + BYTES];
    rows[at + STAMP] = rows[end - CELL + STAMP];
    return end - CELL;
  }

  private static boolean conflicts(int kind, int earlier) {
    return ((kind | earlier) & WRITE) != 0 && (kind & earlier & ATOMIC) == 0;
  }

  /** Whether all that conflicts with the earlier access also does with the later one. */
  private static boolean standsFor(int kind, int earlier) {
    return ((earlier & ~kind & WRITE) | (kind & ~earlier & ATOMIC)) == 0;
  }

  private int rowOf(long line) {
    if (isCompact) {
      layOut(rowLength);
    }
    return ((int) line & (LINES - 1)) * rowLength;
  }

  private void layOut(int newRowLength) {
    long[] wider = new long[LINES * newRowLength];
    for (int line = 0; line < LINES; line++) {
      System.arraycopy(
          rows, isCompact ? 0 : line * rowLength, wider, line * newRowLength, rowLength);
    }
    rows = wider;
    rowLength = newRowLength;
    isCompact = false;
  }
}
