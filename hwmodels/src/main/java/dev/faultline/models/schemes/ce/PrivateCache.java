package dev.faultline.models.schemes.ce;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A core's L1 cache. */
final class PrivateCache {
  private static final int USUAL_LINE_SHIFT = 5;
  private static final int JOURNAL_ENTRIES_PER_SLOT = 8;

  final TagArray tags;

  /** The region of the thread that runs here. */
  @Nullable ActiveRegion region;

  /** The last end-of-region message that came here, so that each is counted once. */
  long lastMessage;

  private final int lineShift;
  private final CacheLine[] lines;
  private final SiteLog sites;
  private final SiteJournal journal;

  /** The slots that the end of the region visits. */
  private final int[] listed;

  private int listedCount;

  PrivateCache(CacheGeometry geometry, SiteLog sites) {
    this.sites = sites;
    tags = new TagArray(geometry);
    lineShift = geometry.lineShift();
    lines = new CacheLine[tags.slots()];
    listed = new int[tags.slots()];
    journal = new SiteJournal(JOURNAL_ENTRIES_PER_SLOT * tags.slots());
    Arrays.setAll(lines, slot -> new CacheLine(this, slot));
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

  private boolean performHit(AccessBatch batch, int index, int shift) {
    long address = batch.address[index];
    int bits = batch.bits[index];
    int offset = (int) address & ((1 << shift) - 1);
    int size = AccessBits.size(bits);
    long bytes = ByteMasks.of(offset, size);
    boolean write = AccessBits.isWrite(bits);
    int slot = tags.guess(address >>> shift);
    CacheLine line = lines[slot];
    if (offset + size > 1 << shift
        || line.number != address >>> shift
        || !line.isHarmless(bytes, write)) {
      return false;
    }
    tags.touch(slot);
    if (AccessBits.isData(bits)) {
      addLocalBits(line, write, bytes, batch.site[index]);
    } else {
      region().dataAccesses--;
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
    return lines[slot];
  }

  boolean isOccupied(int slot) {
    return tags.line(slot) != TagArray.NO_LINE;
  }

  void addLocalBits(CacheLine line, boolean write, long bytes, long site) {
    long before = line.localBits(write);
    if ((bytes & ~before) == 0) {
      return;
    }
    if (journal.isFull() && !journal.grow()) {
      emptyJournal();
    }
    if (write) {
      line.latestWrite = journal.add(line.latestWrite, before, site);
    } else {
      line.latestRead = journal.add(line.latestRead, before, site);
    }
    line.addLocalBits(write, bytes);
  }

  /** Brings a line's logs of sites up to date. */
  void completeLogs(CacheLine line) {
    if ((line.latestRead | line.latestWrite) != SiteJournal.NONE) {
      line.readSites = journal.appendTo(sites, line.readSites, line.latestRead);
      line.writeSites = journal.appendTo(sites, line.writeSites, line.latestWrite);
      line.latestRead = SiteJournal.NONE;
      line.latestWrite = SiteJournal.NONE;
    }
  }

  void list(CacheLine line) {
    if (!line.listed) {
      line.listed = true;
      listed[listedCount++] = line.slot;
    }
  }

  /** Takes a line off the list, or gives null when there is none left. */
  @Nullable CacheLine unlist() {
    if (listedCount == 0) {
      journal.clear();
      return null;
    }
    CacheLine line = lines[listed[--listedCount]];
    line.listed = false;
    return line;
  }

  void forEachListed(Consumer<CacheLine> action) {
    for (int i = 0; i < listedCount; i++) {
      action.accept(lines[listed[i]]);
    }
  }

  private void emptyJournal() {
    forEachListed(this::completeLogs);
    journal.clear();
  }
}
