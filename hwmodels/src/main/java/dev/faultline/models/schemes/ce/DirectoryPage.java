package dev.faultline.models.schemes.ce;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The directory's state for 64 consecutive lines, and the global table's node for them. In a set of
 * lines, bit n stands for line n of the page.
 *
 * <p>A line's holders are the caches that have it valid or have access bits for it (the paper's
 * footnote 8). They are listed with the owner first and the invalid ones last.
 */
final class DirectoryPage {
  static final int SHIFT = 6;
  static final int LINES = 1 << SHIFT;

  final long number;

  /** The global table's entries, one for each thread that has saved bits here. */
  final List<SavedBits> saved = new ArrayList<>(2);

  /** The one of those that was last looked for. */
  @Nullable SavedBits recentlySaved;

  /** The in-memory bits, apart for reads and writes. They are cleared lazily, by a lookup. */
  long readInMemory;

  long writtenInMemory;

  /** Lines that were ever fetched, which make the program's footprint. */
  long fetched;

  /** Lines that have holders. */
  long held;

  private final @Nullable CacheLine[] firstHolders = new CacheLine[LINES];

  DirectoryPage(long number) {
    this.number = number;
  }

  static int index(long line) {
    return (int) line & (LINES - 1);
  }

  static long bit(long line) {
    return 1L << line;
  }

  /** The number of the lowest line of a set. */
  long lowest(long lines) {
    return number << SHIFT | Long.numberOfTrailingZeros(lines);
  }

  /** Clears the in-memory bits that no entry stands behind any more. */
  void refreshInMemoryBits() {
    readInMemory = 0;
    writtenInMemory = 0;
    for (int i = 0; i < saved.size(); i++) {
      readInMemory |= saved.get(i).readLines;
      writtenInMemory |= saved.get(i).writtenLines;
    }
  }

  @Nullable CacheLine firstHolder(long line) {
    return firstHolders[index(line)];
  }

  /** Lists a valid line, after any valid holder that is first already. */
  void add(CacheLine line) {
    CacheLine next = firstHolder(line.number);
    if (next != null && next.isValid()) {
      line.previousHolder = next;
      next = next.nextHolder;
      line.previousHolder.nextHolder = line;
    } else {
      line.previousHolder = null;
      firstHolders[index(line.number)] = line;
    }
    line.nextHolder = next;
    if (next != null) {
      next.previousHolder = line;
    }
    held |= bit(line.number);
  }

  void remove(CacheLine line) {
    CacheLine next = line.nextHolder;
    CacheLine previous = line.previousHolder;
    if (next != null) {
      next.previousHolder = previous;
    }
    if (previous != null) {
      previous.nextHolder = next;
    } else {
      firstHolders[index(line.number)] = next;
      held &= next == null ? ~bit(line.number) : -1;
    }
  }
}
