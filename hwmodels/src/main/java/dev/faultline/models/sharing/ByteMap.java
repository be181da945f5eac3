package dev.faultline.models.sharing;

import dev.faultline.models.Host;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The bytes of one line that each thread used, and the variables that lie there. */
final class ByteMap {
  static final int MAX_THREADS = Long.SIZE;

  /** The row of a thread that found no room. */
  static final int NO_ROW = -1;

  /** Whether some thread found no room. */
  boolean truncated;

  private final long address;
  private final List<SharedLine.Occupant> occupants = new ArrayList<>(2);
  private long bytesWithVariable;

  // Each thread has a row.
  private int rows;
  private int[] threads = new int[2];
  private long[] read = new long[2];
  private long[] written = new long[2];

  ByteMap(long address) {
    this.address = address;
  }

  void add(Touch touch, Host host) {
    add(touch.thread, touch.offset, touch.readBytes, touch.writtenBytes, host);
  }

  /** Gives the thread's row. */
  int add(int thread, int offset, long readBytes, long writtenBytes, Host host) {
    int row = rowOf(thread);
    if (row != NO_ROW) {
      read[row] |= readBytes;
      written[row] |= writtenBytes;
    }
    if ((bytesWithVariable >>> offset & 1) == 0) {
      Variable variable = host.variableAt(address + offset);
      long rest = Math.min(variable.size() - variable.offset(), Long.SIZE - offset);
      bytesWithVariable |= ByteMasks.of(offset, (int) Math.max(1, rest));
      addOccupant(new SharedLine.Occupant(offset, variable));
    }
    return row;
  }

  /** The bytes that a row's thread can read without changing the map. */
  long readBy(int row) {
    return row == NO_ROW ? -1 : read[row];
  }

  long writtenBy(int row) {
    return row == NO_ROW ? -1 : written[row];
  }

  /** The set of rows that holds only this thread's. */
  long rowBit(int thread) {
    int row = rowOf(thread);
    return row == NO_ROW ? 0 : 1L << row;
  }

  /** Ascending. */
  List<Integer> threadsOf(long rowBits) {
    return IntStream.range(0, rows)
        .filter(row -> (rowBits >>> row & 1) != 0)
        .mapToObj(row -> threads[row])
        .sorted()
        .toList();
  }

  List<SharedLine.Use> uses() {
    return IntStream.range(0, rows)
        .mapToObj(row -> new SharedLine.Use(threads[row], read[row], written[row]))
        .sorted(Comparator.comparingInt(SharedLine.Use::thread))
        .toList();
  }

  List<SharedLine.Occupant> variables() {
    return occupants.stream().sorted(Comparator.comparingInt(SharedLine.Occupant::offset)).toList();
  }

  private int rowOf(int thread) {
    for (int row = 0; row < rows; row++) {
      if (threads[row] == thread) {
        return row;
      }
    }
    if (rows == MAX_THREADS) {
      truncated = true;
      return NO_ROW;
    }
    if (rows == threads.length) {
      threads = Arrays.copyOf(threads, 2 * rows);
      read = Arrays.copyOf(read, 2 * rows);
      written = Arrays.copyOf(written, 2 * rows);
    }
    threads[rows] = thread;
    return rows++;
  }

  /** Keeps each variable once, at the lowest offset seen. */
  private void addOccupant(SharedLine.Occupant fresh) {
    for (int i = 0; i < occupants.size(); i++) {
      SharedLine.Occupant known = occupants.get(i);
      if (known.variable().name().equals(fresh.variable().name())
          && (start(known) == start(fresh) || fresh.variable().size() == 0)) {
        occupants.set(i, fresh.offset() < known.offset() ? fresh : known);
        return;
      }
    }
    occupants.add(fresh);
  }

  private static long start(SharedLine.Occupant occupant) {
    return occupant.offset() - occupant.variable().offset();
  }
}
