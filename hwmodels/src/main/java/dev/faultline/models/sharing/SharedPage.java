package dev.faultline.models.sharing;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Who holds 64 consecutive lines. In a set of lines, bit n stands for line n of the page. */
final class SharedPage {
  static final int SHIFT = 6;
  static final int LINES = 1 << SHIFT;

  private static final int OFFSET_BITS = 6;
  private static final long[] NO_LONGS = {};
  private static final int[] NO_INTS = {};
  private static final LineRecord[] NO_RECORDS = {};

  final long number;

  /** By thread, so that it does not matter which came to the page first. */
  final List<Holding> holdings = new ArrayList<>(1);

  /** The lines that some thread may hold exclusively. */
  long exclusive;

  /** The lines that some thread may have lost. Only their writes need to be followed. */
  long followed;

  /**
   * The lines whose every access goes to a {@link ByteMap}: those that have had a recorded miss
   * since their memory was last handed out. To map all lines would slow every first use of a byte.
   */
  long mapped;

  /** For each followed line, what its latest owner has written since it took the line. */
  long[] written = NO_LONGS;

  // The write with which it did.
  private long[] takerSites = NO_LONGS;
  private int[] takerThreadsAndOffsets = NO_INTS;

  /** Most true misses are a line's only ones, and are not worth a {@link LineRecord}. */
  private int[] unrecordedTrueMisses = NO_INTS;

  private @Nullable LineRecord[] records = NO_RECORDS;

  SharedPage(long number) {
    this.number = number;
  }

  void add(Holding holding) {
    int place = holdings.size();
    while (place > 0 && holdings.get(place - 1).thread > holding.thread) {
      place--;
    }
    holdings.add(place, holding);
  }

  /** A line's place in its page. */
  static int index(long line) {
    return (int) line & (LINES - 1);
  }

  /** The number of the first line of a set. */
  long lowest(long lines) {
    return number << SHIFT | Long.numberOfTrailingZeros(lines);
  }

  /** Starts to follow the writes of a line's new owner. */
  void follow(long line, int thread, long site, int offset) {
    if (written.length == 0) {
      written = new long[LINES];
      takerSites = new long[LINES];
      takerThreadsAndOffsets = new int[LINES];
    }
    followed |= 1L << line;
    written[index(line)] = 0;
    takerSites[index(line)] = site;
    takerThreadsAndOffsets[index(line)] = thread << OFFSET_BITS | offset;
  }

  void describeTaker(long line, Touch touch) {
    int packed = takerThreadsAndOffsets[index(line)];
    touch.set(packed >>> OFFSET_BITS, takerSites[index(line)], packed & ((1 << OFFSET_BITS) - 1));
    touch.use(written[index(line)], true);
  }

  /** Null if it has none. */
  @Nullable LineRecord record(long line) {
    return records.length == 0 ? null : records[index(line)];
  }

  void setRecord(long line, @Nullable LineRecord record) {
    if (records.length == 0) {
      records = new LineRecord[LINES];
    }
    records[index(line)] = record;
  }

  int unrecordedTrueMisses(long line) {
    return unrecordedTrueMisses.length == 0 ? 0 : unrecordedTrueMisses[index(line)];
  }

  void addUnrecordedTrueMiss(long line) {
    if (unrecordedTrueMisses.length == 0) {
      unrecordedTrueMisses = new int[LINES];
    }
    unrecordedTrueMisses[index(line)]++;
  }

  int takeUnrecordedTrueMisses(long line) {
    if (unrecordedTrueMisses.length == 0) {
      return 0;
    }
    int misses = unrecordedTrueMisses[index(line)];
    unrecordedTrueMisses[index(line)] = 0;
    return misses;
  }

  void restartCounts() {
    unrecordedTrueMisses = NO_INTS;
    holdings.forEach(holding -> holding.suspected = 0);
  }
}
