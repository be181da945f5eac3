package dev.faultline.models.schemes.hb;
import java.util.Arrays;

/**
 * The accesses to 64 lines that a later one can still race with. Each line has the same number of
 * cells. A cell is a stamp, which is an epoch and a kind of access, and the bytes that have it.
 */
final class SuspectPage {
  static final int SHIFT = 12;
  static final int LINES = 1 << (SHIFT - ThreadState.LINE_SHIFT);

  static final int READ = 0;
  static final int WRITE = 1;
  static final int ATOMIC = 2;

  private static final int KIND_BITS = 2;
  private static final int CELL = 2;
  private static final int MAX_CELLS = 256;

  final long firstLine;

  /** A cell with no bytes is free. While all lines are alike, they share one row. */
  private long[] cells = new long[CELL];

  private int rowLength = CELL;

  SuspectPage(long address) {
    firstLine = address >>> ThreadState.LINE_SHIFT;
  }

  static long stamp(long epoch, int kind) {
    return epoch << KIND_BITS | kind;
  }

  /** Notes an access, and gives those of its bytes that may have raced. */
  long add(ThreadState thread, long line, int kind, long bytes) {
    long stamp = stamp(thread.epoch, kind);
    int start = rowOf(line);
    long[] row = cells;
    long racing = 0;
    int place = -1;
    for (int at = start, end = start + rowLength; at != end; at += CELL) {
      long earlier = row[at];
      long common = row[at + 1] & bytes;
      if (earlier == stamp) {
        place = at;
        continue;
      } else if (common != 0) {
        if (thread.follows(earlier >>> KIND_BITS)) {
          row[at + 1] &= standsFor(kind, (int) earlier) ? ~bytes : -1;
        } else if (conflicts(kind, (int) earlier)) {
          racing |= common;
        }
      }
      if (place < 0 && row[at + 1] == 0) {
        place = at;
      }
    }
    if (place < 0) {
      return racing | addCell(line, stamp, bytes);
    }
    row[place] = stamp;
    // A suspect stays one, so it needs no history.
    row[place + 1] = (row[place + 1] | bytes) & ~racing;
    return racing;
  }

  void forget(long line, long bytes) {
    int start = rowOf(line);
    for (int at = start; at != start + rowLength; at += CELL) {
      cells[at + 1] &= ~bytes;
    }
  }

  /** Gives bytes that have no history a cell. With no room for one, it gives back the line's. */
  long addCell(long line, long stamp, long bytes) {
    int start = rowOf(line);
    for (int at = start; at != start + rowLength; at += CELL) {
      if (cells[at + 1] == 0) {
        cells[at] = stamp;
        cells[at + 1] = bytes;
        return 0;
      }
    }
    if (rowLength == CELL * MAX_CELLS) {
      forget(line, -1);
      return -1;
    }
    layOut(2 * rowLength);
    return addCell(line, stamp, bytes);
  }

  /** Keeps one row for all lines, if they are alike. A loop over an array leaves them so. */
  void compact() {
    if (Arrays.equals(cells, 0, cells.length - rowLength, cells, rowLength, cells.length)) {
      cells = Arrays.copyOf(cells, rowLength);
    }
  }

  boolean isCompact() {
    return cells.length == rowLength;
  }

  private static boolean conflicts(int kind, int earlier) {
    return ((kind | earlier) & WRITE) != 0 && (kind & earlier & ATOMIC) == 0;
  }

  /** Whether all that conflicts with the earlier access also does with the later one. */
  private static boolean standsFor(int kind, int earlier) {
    return ((earlier & ~kind & WRITE) | (kind & ~earlier & ATOMIC)) == 0;
  }

  private int rowOf(long line) {
    if (isCompact()) {
      layOut(rowLength);
    }
    return ((int) line & (LINES - 1)) * rowLength;
  }

  private void layOut(int newRowLength) {
    long[] rows = new long[LINES * newRowLength];
    int step = isCompact() ? 0 : rowLength;
    for (int line = 0; line < LINES; line++) {
      System.arraycopy(cells, line * step, rows, line * newRowLength, rowLength);
    }
    cells = rows;
    rowLength = newRowLength;
  }
}
