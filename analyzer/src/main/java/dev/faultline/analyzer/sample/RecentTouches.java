package dev.faultline.analyzer.sample;

import static dev.faultline.analyzer.sample.LineTouch.LINE_BYTES;
import static dev.faultline.analyzer.sample.LineTouch.LINE_SHIFT;
import static dev.faultline.analyzer.sample.LineTouch.NOT_DATA;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import java.util.function.Consumer;

/** Gathers one live thread's accesses by line. A line is passed on when another needs its entry. */
final class RecentTouches {
  private static final int ENTRY_BITS = 11;
  static final int ENTRIES = 1 << ENTRY_BITS;

  // The words of an entry. The written bytes follow the read ones.
  private static final int LINE = 0;
  private static final int READ = 1;
  private static final int WRITTEN = 2;
  private static final int REGION = 3;
  private static final int WORDS = 4;

  private static final long NO_LINE = -1;
  private static final long MIXER = 0x9e3779b97f4a7c15L;
  private static final int NOT_DATA_BITS = AccessBits.ATOMIC | AccessBits.UNCHECKED;
  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);

  /**
   * A region's end passes all lines on if this many accesses have come since that was last done.
   */
  private static final int ACCESSES_PER_FLUSH = 8 * ENTRIES;

  final int slot;
  int region;

  private final Consumer<LineTouch> listener;
  private final long[] words = new long[ENTRIES * WORDS];

  /** The entries in use, in the order that they were taken. */
  private final int[] used = new int[ENTRIES];

  /** For each entry, the times of its last read and write. */
  private final long[] times = new long[2 * ENTRIES];

  private final LineTouch passed = new LineTouch();
  private long now;
  private int usedCount;
  private long sinceFlush;
  private long takenInRegion;

  RecentTouches(int slot, Consumer<LineTouch> listener) {
    this.slot = slot;
    this.listener = listener;
    Arrays.fill(words, NO_LINE);
  }

  void add(AccessBatch batch, int from, int to, long time) {
    now = time;
    sinceFlush += to - from;
    for (int i = touchHits(batch.address, batch.bits, from, to);
        i < to;
        i = touchHits(batch.address, batch.bits, i + 1, to)) {
      long address = batch.address[i];
      int bits = batch.bits[i];
      int offset = (int) address & (LINE_BYTES - 1);
      int fitting = Math.min(AccessBits.size(bits), LINE_BYTES - offset);
      touch(lineOf(address, bits), ByteMasks.of(offset, fitting), bits);
      if (fitting < AccessBits.size(bits)) {
        touch(
            lineOf(address + fitting, bits),
            ByteMasks.of(0, AccessBits.size(bits) - fitting),
            bits);
      }
    }
  }

  /**
   * Gives about how many lines the region used. One that stays across the end is taken to belong to
   * the earlier region.
   */
  long endRegion() {
    if (sinceFlush >= ACCESSES_PER_FLUSH) {
      flush();
    }
    region++;
    long lines = takenInRegion;
    takenInRegion = 0;
    return lines;
  }

  void flush() {
    for (int i = 0; i < usedCount; i++) {
      passOn(used[i]);
      words[used[i] + LINE] = NO_LINE;
    }
    usedCount = 0;
    sinceFlush = 0;
  }

  /** Adds the accesses whose lines have entries, and gives the index of the first other one. */
  private int touchHits(long[] addresses, int[] allBits, int from, int to) {
    long[] entries = words;
    for (int i = from; i < to; i++) {
      long address = addresses[i];
      int bits = allBits[i];
      int at = entryOf(lineOf(address, bits));
      // The last byte of an access that runs on is in a line that this entry never holds.
      if (entries[at + LINE] != lineOf(address + AccessBits.size(bits) - 1, bits)) {
        return i;
      }
      int write = (bits >>> WRITE_SHIFT) & 1;
      entries[at + READ + write] |= ByteMasks.of((int) address, bits) & ~entries[at + WRITTEN];
      times[(at >>> 1) + write] = now;
    }
    return to;
  }

  private void touch(long line, long bytes, int bits) {
    int at = entryOf(line);
    if (words[at + LINE] != line) {
      if (words[at + LINE] == NO_LINE) {
        used[usedCount++] = at;
      } else {
        passOn(at);
      }
      words[at + LINE] = line;
      words[at + READ] = 0;
      words[at + WRITTEN] = 0;
      times[at >>> 1] = 0;
      times[(at >>> 1) + 1] = 0;
      words[at + REGION] = region;
      takenInRegion++;
    }
    int write = (bits >>> WRITE_SHIFT) & 1;
    words[at + READ + write] |= bytes & ~words[at + WRITTEN];
    times[(at >>> 1) + write] = now;
  }

  private void passOn(int at) {
    passed.slot = slot;
    passed.region = (int) words[at + REGION];
    passed.line = words[at + LINE];
    passed.read = words[at + READ];
    passed.written = words[at + WRITTEN];
    passed.readAt = times[at >>> 1];
    passed.writtenAt = times[(at >>> 1) + 1];
    listener.accept(passed);
  }

  private static long lineOf(long address, int bits) {
    return (address >>> LINE_SHIFT) | (-(long) (bits & NOT_DATA_BITS) & NOT_DATA);
  }

  private static int entryOf(long line) {
    return (int) ((line * MIXER) >>> -ENTRY_BITS) * WORDS;
  }
}
