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

  private static final int JOURNAL_ENTRIES_PER_SLOT = 8;
  private static final int RECENT = 1 << 12;
  private static final int USUAL_LINE_SHIFT = 5;

  final TagArray tags;

  /** The region of the thread that runs here. */
  @Nullable ActiveRegion region;

  /** The last end-of-region message that came here, so that each is counted once. */
  long lastMessage;

  private final long lineBytes;
  private final CacheLine[] lines;

  /** By the low bits of an address: the slot that such an address last used. */
  private final CacheLine[] recent = new CacheLine[RECENT];

  /** The hits of {@link #touchHits} that need {@link #noteHit}: a bit for each index, modulo 64. */
  private long unnoted;

  private final SiteLog sites;
  private final SiteJournal journal;

  /** The slots that the end of the region visits. */
  private final int[] listed;

  private int listedCount;

  PrivateCache(CacheGeometry geometry, SiteLog sites) {
    this.sites = sites;
    tags = new TagArray(geometry);
    lineBytes = geometry.lineBytes();
    lines = new CacheLine[tags.slots()];
    listed = new int[tags.slots()];
    journal = new SiteJournal(JOURNAL_ENTRIES_PER_SLOT * tags.slots());
    Arrays.setAll(lines, slot -> new CacheLine(this, slot));
    Arrays.fill(recent, lines[0]);
  }

  /** Performs hits that meet no remote bit, and gives the index of the first other access. */
  int performHits(AccessBatch batch, int from, int to) {
    int reached = from;
    int end;
    do {
      int start = reached;
      end = Math.min(to, start + Long.SIZE);
      reached = touchHits(batch.address, batch.bits, start, end);
      for (long rest = Long.rotateRight(unnoted, start); rest != 0; rest &= rest - 1) {
        int i = start + Long.numberOfTrailingZeros(rest);
        noteHit(batch.address[i], batch.bits[i], batch.site[i]);
      }
    } while (reached == end && end < to);
    return reached;
  }

  /** Does for up to 64 hits what all need, and no more, so that its values stay in registers. */
  private int touchHits(long[] addresses, int[] allBits, int from, int to) {
    unnoted = 0;
    for (int i = from; i < to; i++) {
      int bits = allBits[i];
      long address = addresses[i];
      CacheLine line = recent[placeOf(address)];
      long offset = address - line.address;
      if ((offset | (lineBytes - offset - AccessBits.size(bits))) < 0) {
        return i;
      }
      long bytes = ByteMasks.of((int) offset, bits);
      long known;
      // One branch for both tests, since it is often mispredicted.
      if (AccessBits.isWrite(bits)) {
        if (!line.isHarmless(bytes, true)) {
          return i;
        }
        known = line.localWrite;
      } else {
        if (!line.isHarmless(bytes, false)) {
          return i;
        }
        known = line.localRead;
      }
      tags.touch(line.slot);
      if ((bytes & ~known) != 0 || !AccessBits.isData(bits)) {
        unnoted |= 1L << i;
      }
    }
    return to;
  }

  private void noteHit(long address, int bits, long site) {
    if (AccessBits.isData(bits)) {
      CacheLine line = recent[placeOf(address)];
      addLocalBits(
          line, AccessBits.isWrite(bits), ByteMasks.of((int) (address - line.address), bits), site);
    } else {
      region().dataAccesses--;
    }
  }

  /** Makes the line the most recently used, for an access to this address. */
  void touch(CacheLine line, long address) {
    tags.touch(line.slot);
    recent[placeOf(address)] = line;
  }

  private static int placeOf(long address) {
    return ((int) address >>> USUAL_LINE_SHIFT) & (RECENT - 1);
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
