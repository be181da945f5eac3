package dev.faultline.models.sharing;

import dev.faultline.models.metadata.shadow.Footprint;
import java.util.ArrayList;
import java.util.List;

/** Who holds 64 consecutive lines. In a set of lines, bit n stands for line n of the page. */
final class SharedPage {
  private static final int BYTES = 0;
  private static final int SITE = 1;
  private static final int OFFSET = 2;
  private static final int WORDS = 3;
  private static final long[] NONE = {};

  final long number;
  final List<Holding> holdings = new ArrayList<>(2);

  /** Lines that may have an owner. */
  long written;

  /** Lines whose owner has made an atomic write since it took them. */
  long lingering;

  /** For each line, the bytes of those writes, and the site and offset of the latest. */
  private long[] atomicWrites = NONE;

  SharedPage(long number) {
    this.number = number;
  }

  void linger(long line, long bytes, long site, int offset) {
    if (atomicWrites.length == 0) {
      atomicWrites = new long[Footprint.SHEET_LINES * WORDS];
    }
    atomicWrites[row(line) + BYTES] = lingeringBytes(line) | bytes;
    atomicWrites[row(line) + SITE] = site;
    atomicWrites[row(line) + OFFSET] = offset;
    lingering |= 1L << line;
  }

  long lingeringBytes(long line) {
    return (lingering >>> line & 1) == 0 ? 0 : atomicWrites[row(line) + BYTES];
  }

  /** Describes the owner's atomic writes to a line, if there are any. */
  boolean describeLingering(long line, int owner, Touch touch) {
    long bytes = lingeringBytes(line);
    if (bytes != 0) {
      int offset = (int) atomicWrites[row(line) + OFFSET];
      touch.set(owner, atomicWrites[row(line) + SITE], offset, 0, bytes, true);
    }
    return bytes != 0;
  }

  private static int row(long line) {
    return Footprint.index(line) * WORDS;
  }
}
