package dev.faultline.models.schemes.clean;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The epochs of one page of data. Beside each lies the site of a write that its bytes had in that
 * epoch, which hardware would not keep: it names the other side of a race.
 */
final class EpochPage {
  static final int SHIFT = 12;
  static final int BYTES = 1 << SHIFT;
  static final int WORD_SHIFT = 2;
  private static final int WORD_MASK = (1 << WORD_SHIFT) - 1;
  private static final long[] NEVER_WRITTEN = {};

  /** A line with an epoch for each byte. */
  static final class Expanded {
    final int[] epochs;
    final long[] sites;

    Expanded(int lineBytes) {
      epochs = new int[lineBytes];
      sites = new long[lineBytes];
    }
  }

  /** One for each four bytes. They count only while their line is compact. */
  final int[] wordEpochs = new int[BYTES >> WORD_SHIFT];

  private long[] wordSites = NEVER_WRITTEN;
  private final @Nullable Expanded[] lines;
  private final int lineShift;
  private final boolean compacts;

  EpochPage(int lineShift, boolean compacts) {
    this.lineShift = lineShift;
    this.compacts = compacts;
    lines = new Expanded[BYTES >> lineShift];
  }

  static int offset(long address) {
    return (int) address & (BYTES - 1);
  }

  @Nullable Expanded expanded(int offset) {
    return lines[offset >> lineShift];
  }

  int epochAt(int offset) {
    Expanded line = expanded(offset);
    return line == null ? wordEpochs[offset >> WORD_SHIFT] : line.epochs[inLine(offset)];
  }

  /** Only for a byte that was written. */
  long siteAt(int offset) {
    Expanded line = expanded(offset);
    return line == null ? wordSites[offset >> WORD_SHIFT] : line.sites[inLine(offset)];
  }

  /** Gives bytes of one line an epoch, and tells whether the line had to expand. */
  boolean store(int from, int to, int epoch, long site) {
    if (wordSites.length == 0) {
      wordSites = new long[wordEpochs.length];
    }
    Expanded line = expanded(from);
    if (line == null && compacts && keepsWordWhole(from, epoch) && keepsWordWhole(to, epoch)) {
      fill(wordEpochs, wordSites, (from + WORD_MASK) >> WORD_SHIFT, to >> WORD_SHIFT, epoch, site);
      return false;
    }
    Expanded bytes = line == null ? expand(from) : line;
    fill(bytes.epochs, bytes.sites, inLine(from), inLine(from) + to - from, epoch, site);
    return line == null;
  }

  /** Returns bytes to the never-written epoch. A line that is covered whole is compact again. */
  void forget(int from, int to) {
    if (wordSites.length == 0) {
      return;
    }
    int lineBytes = 1 << lineShift;
    for (int start = from; start < to; start += lineBytes - inLine(start)) {
      int end = Math.min(to, start + lineBytes - inLine(start));
      if (end - start == lineBytes) {
        lines[start >> lineShift] = null;
        Arrays.fill(wordEpochs, start >> WORD_SHIFT, end >> WORD_SHIFT, 0);
      } else {
        store(start, end, 0, 0);
      }
    }
  }

  int inLine(int offset) {
    return offset & ((1 << lineShift) - 1);
  }

  /** Whether a write that starts or ends at the offset leaves the word there with one epoch. */
  private boolean keepsWordWhole(int offset, int epoch) {
    return (offset & WORD_MASK) == 0 || wordEpochs[offset >> WORD_SHIFT] == epoch;
  }

  private Expanded expand(int offset) {
    Expanded line = new Expanded(1 << lineShift);
    int start = offset - inLine(offset);
    for (int n = 0; n < line.epochs.length; n++) {
      line.epochs[n] = wordEpochs[(start + n) >> WORD_SHIFT];
      line.sites[n] = wordSites[(start + n) >> WORD_SHIFT];
    }
    lines[offset >> lineShift] = line;
    return line;
  }

  /** Most writes cover one or two cells, which need no loop. */
  private static void fill(int[] epochs, long[] sites, int from, int to, int epoch, long site) {
    if (from >= to) {
      return;
    }
    epochs[from] = epoch;
    sites[from] = site;
    epochs[to - 1] = epoch;
    sites[to - 1] = site;
    for (int cell = from + 1; cell < to - 1; cell++) {
      epochs[cell] = epoch;
      sites[cell] = site;
    }
  }
}
