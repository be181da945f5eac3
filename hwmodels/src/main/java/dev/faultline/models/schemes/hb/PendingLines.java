package dev.faultline.models.schemes.hb;

import static dev.faultline.models.schemes.hb.ThreadState.LINE_SHIFT;

/**
 * One thread's data accesses that have not been checked. Until its clock changes, their order does
 * not matter, even among those of other threads. So an access only sets bits in a small table of
 * lines, and each line is checked once for all of them.
 */
final class PendingLines {
  private static final int ENTRIES = 1 << 10;
  private static final long NO_LINE = -1;

  // The words of an entry.
  private static final int LINE = 0;
  private static final int READ = 1;
  private static final int WRITTEN = 2;
  private static final int WORDS = 3;

  ThreadState thread;
  private final LineCheck check;
  private final long[] entries = new long[ENTRIES * WORDS];
  private final int[] usedEntries = new int[ENTRIES];
  private int used;

  interface LineCheck {
    void check(ThreadState thread, long line, int kind, long bytes);
  }

  PendingLines(ThreadState thread, LineCheck check) {
    this.thread = thread;
    this.check = check;
    for (int entry = 0; entry < entries.length; entry += WORDS) {
      entries[entry + LINE] = NO_LINE;
    }
  }

  /** Adds accesses to some of the 64 bytes from an address. */
  void add(long address, long read, long written) {
    long line = address >>> LINE_SHIFT;
    addInLine(line, read << address, written << address);
    // Two shifts, because one by 64 would be none.
    if ((read | written) >>> 1 >>> ~address != 0) {
      addInLine(line + 1, read >>> -address, written >>> -address);
    }
  }

  void flush() {
    while (used > 0) {
      int entry = usedEntries[--used];
      check(entry);
      entries[entry + LINE] = NO_LINE;
    }
  }

  /** Checks what is pending in a range now. */
  void flush(long address, long length) {
    if (length > ENTRIES << LINE_SHIFT) {
      flush();
      return;
    }
    for (long line = address >>> LINE_SHIFT;
        line <= (address + length - 1) >>> LINE_SHIFT;
        line++) {
      if (entries[entryOf(line) + LINE] == line) {
        check(entryOf(line));
      }
    }
  }

  private void addInLine(long line, long read, long written) {
    long[] table = entries;
    int entry = entryOf(line);
    if (table[entry + LINE] != line) {
      replace(entry, line);
    }
    table[entry + READ] |= read;
    table[entry + WRITTEN] |= written;
  }

  private void replace(int entry, long line) {
    if (entries[entry + LINE] == NO_LINE) {
      usedEntries[used++] = entry;
    } else {
      check(entry);
    }
    entries[entry + LINE] = line;
  }

  /** A write stands for its thread's reads of the same bytes. */
  private void check(int entry) {
    long written = entries[entry + WRITTEN];
    long read = entries[entry + READ] & ~written;
    entries[entry + READ] = 0;
    entries[entry + WRITTEN] = 0;
    if (written != 0) {
      check.check(thread, entries[entry + LINE], SuspectPage.WRITE, written);
    }
    if (read != 0) {
      check.check(thread, entries[entry + LINE], SuspectPage.READ, read);
    }
  }

  /** Mixes in higher bits, because the rows of a matrix often lie a power of two apart. */
  private static int entryOf(long line) {
    return ((int) (line ^ line >>> 10) & (ENTRIES - 1)) * WORDS;
  }
}
