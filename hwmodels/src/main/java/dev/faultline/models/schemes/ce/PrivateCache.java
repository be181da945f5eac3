package dev.faultline.models.schemes.ce;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.LineState;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A core's L1 cache.
 *
 * <p>All that a hit needs lies in one array, with a row for each slot's reads and one for its
 * writes. The rest of a slot is a {@link CacheLine}, and {@link #changed} follows a change to it.
 */
final class PrivateCache {
  private static final int TAG = 0;

  /** The bytes on which the access hits and meets no remote bit. */
  private static final int HARMLESS = 1;

  private static final int LOCAL_BITS = 2;
  private static final int LATEST_IN_JOURNAL = 3;
  private static final int ROW_WORDS = 4;
  private static final int WRITE_SHIFT = Integer.numberOfTrailingZeros(AccessBits.WRITE);
  private static final int USUAL_LINE_SHIFT = 5;
  private static final int JOURNAL_ENTRIES_PER_SLOT = 8;

  final TagArray tags;

  /** The region of the thread that runs here. */
  @Nullable ActiveRegion region;

  /** The last end-of-region message that came here, so that each is counted once. */
  long lastMessage;

  private final int lineShift;

  private final long[] rows;
  private final @Nullable CacheLine[] lines;
  private final SiteLog sites;
  private final SiteJournal journal;

  /** The lines for which the end of the region must do more than {@link #gangClear}. */
  private final CacheLine[] listed;

  private int listedCount;

  PrivateCache(CacheGeometry geometry, SiteLog sites) {
    this.sites = sites;
    tags = new TagArray(geometry);
    lineShift = geometry.lineShift();

    rows = new long[2 * ROW_WORDS * tags.slots()];
    lines = new CacheLine[tags.slots()];
    listed = new CacheLine[tags.slots()];
    journal = new SiteJournal(JOURNAL_ENTRIES_PER_SLOT * tags.slots());
  }

  /** Performs hits that meet no remote bit, and gives the index of the first other access. */
  int performHits(AccessBatch batch, int from, int to) {
    // With a constant shift the compiler makes a tighter copy of the loop for the usual line.
    return lineShift == USUAL_LINE_SHIFT
        ? performHits(batch, from, to, USUAL_LINE_SHIFT)
        : performHits(batch, from, to, lineShift);
  }

  private int performHits(AccessBatch batch, int from, int to, int shift) {
    int i = from;
    while (i < to && performHit(batch, i, shift)) {
      i++;
    }
    return i;
  }

  /** Performs one access if it is such a hit. */
  boolean performHit(AccessBatch batch, int index) {
    return performHit(batch, index, lineShift);
  }

  private boolean performHit(AccessBatch batch, int index, int shift) {
    long address = batch.address[index];
    int bits = batch.bits[index];
    int offset = (int) address & ((1 << shift) - 1);
    int size = AccessBits.size(bits);
    long bytes = ByteMasks.of(offset, size);
    int slot = tags.guess(address >>> shift);
    int row = (2 * slot + (bits >>> WRITE_SHIFT & 1)) * ROW_WORDS;
    if (offset + size > 1 << shift
        || (bytes & ~rows[row + HARMLESS]) != 0
        || rows[row + TAG] != address >>> shift) {
      return false;
    }
    tags.touch(slot);
    if (!AccessBits.isData(bits)) {
      region().dataAccesses--;
    } else if ((bytes & ~rows[row + LOCAL_BITS]) != 0) {
      if (journal.isFull()) {
        return false;
      }
      addLocalBits(row, bytes, batch.site[index]);
    }
    return true;
  }

  ActiveRegion region() {
    return Objects.requireNonNull(region);
  }

  @Nullable CacheLine find(long number) {
    int slot = tags.find(number);
    return slot == TagArray.ABSENT ? null : lines[slot];
  }

  CacheLine at(int slot) {
    CacheLine line = lines[slot];
    if (line == null) {
      line = new CacheLine(this, slot);
      lines[slot] = line;
    }
    return line;
  }

  boolean isOccupied(int slot) {
    return tags.line(slot) != TagArray.NO_LINE;
  }

  void changed(CacheLine line) {
    int reads = row(line, false);
    int writes = row(line, true);
    rows[reads + TAG] = line.number;
    rows[writes + TAG] = line.number;
    rows[reads + HARMLESS] = line.isValid() ? ~line.remoteWrite : 0;
    rows[writes + HARMLESS] =
        line.state == LineState.MODIFIED ? ~(line.remoteRead | line.remoteWrite) : 0;
  }

  long localBits(CacheLine line, boolean write) {
    return rows[row(line, write) + LOCAL_BITS];
  }

  /** Replaces a line's local bits, and drops its part of the journal. */
  void setLocalBits(CacheLine line, long read, long write) {
    reset(row(line, false), read);
    reset(row(line, true), write);
  }

  void addLocalBits(CacheLine line, boolean write, long bytes, long site) {
    if ((bytes & ~localBits(line, write)) != 0) {
      if (journal.isFull() && !journal.grow()) {
        emptyJournal();
      }
      addLocalBits(row(line, write), bytes, site);
    }
  }

  /** Adds bits that no exception will meet, and so keeps no site for them. */
  void addUnnamedBits(CacheLine line, boolean write, long bytes) {
    rows[row(line, write) + LOCAL_BITS] |= bytes;
    line.unsaved = true;
    list(line);
  }

  /** Brings a line's logs of sites up to date. */
  void completeLogs(CacheLine line) {
    int reads = row(line, false) + LATEST_IN_JOURNAL;
    int writes = row(line, true) + LATEST_IN_JOURNAL;
    if ((rows[reads] | rows[writes]) != SiteJournal.NONE) {
      line.readSites = journal.appendTo(sites, line.readSites, (int) rows[reads]);
      line.writeSites = journal.appendTo(sites, line.writeSites, (int) rows[writes]);
      rows[reads] = SiteJournal.NONE;
      rows[writes] = SiteJournal.NONE;
      line.unsaved = true;
      list(line);
    }
  }

  /**
   * Clears the local bits of the lines that are not listed, at a cost that follows their number.
   */
  void gangClear() {
    for (int entry = journal.size(); entry != SiteJournal.NONE; entry--) {
      reset(journal.row(entry), 0);
    }
    journal.clear();
  }

  void list(CacheLine line) {
    if (!line.listed) {
      line.listed = true;
      listed[listedCount++] = line;
    }
  }

  /** Takes a line off the list, or gives null when there is none left. */
  @Nullable CacheLine unlist() {
    if (listedCount == 0) {
      return null;
    }
    CacheLine line = listed[--listedCount];
    line.listed = false;
    return line;
  }

  void forEachListed(Consumer<CacheLine> action) {
    for (int i = 0; i < listedCount; i++) {
      action.accept(listed[i]);
    }
  }

  private void addLocalBits(int row, long bytes, long site) {
    long before = rows[row + LOCAL_BITS];
    rows[row + LOCAL_BITS] = before | bytes;
    rows[row + LATEST_IN_JOURNAL] =
        journal.add(row, (int) rows[row + LATEST_IN_JOURNAL], before, site);
  }

  private void reset(int row, long localBits) {
    rows[row + LOCAL_BITS] = localBits;
    rows[row + LATEST_IN_JOURNAL] = SiteJournal.NONE;
  }

  private void emptyJournal() {
    for (CacheLine line : lines) {
      if (line != null) {
        completeLogs(line);
      }
    }
    journal.clear();
  }

  private static int row(CacheLine line, boolean write) {
    return (2 * line.slot + (write ? 1 : 0)) * ROW_WORDS;
  }
}
