package dev.faultline.models.schemes.avalon;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import org.jspecify.annotations.Nullable;

/**
 * The READ and WRITE algorithms: test for the same region, look for a conflict, respond to it, and
 * update the metadata. An access is one step, even when it spans two lines: it raises at most once,
 * and updates nothing until all of it may go ahead.
 */
final class AccessChecks {
  private final Response toWriter;
  private final Response toReader;
  private final Shadow shadow;
  private final Metadata metadata;
  private final MetadataCosts costs;
  private final Waits waits;
  private final Exceptions exceptions;
  private final AvalonStatistics statistics;

  AccessChecks(
      Response toWriter,
      Response toReader,
      Shadow shadow,
      Metadata metadata,
      Waits waits,
      Exceptions exceptions,
      AvalonStatistics statistics) {
    this.toWriter = toWriter;
    this.toReader = toReader;
    this.shadow = shadow;
    this.metadata = metadata;
    this.costs = metadata.costs();
    this.waits = waits;
    this.exceptions = exceptions;
    this.statistics = statistics;
  }

  /** Performs the access and returns true, or blocks the thread and returns false. */
  boolean perform(RegionThread self, AccessBatch batch, int index) {
    long address = batch.address[index];
    int bits = batch.bits[index];
    int offset = (int) address & (Line.BYTES - 1);
    int size = AccessBits.size(bits);
    if (offset + size <= Line.BYTES && AccessBits.isData(bits)) {
      Claim claim = shadow.claim(self, address >>> Line.SHIFT);
      boolean writes = AccessBits.isWrite(bits);
      long bytes = ByteMasks.of(offset, size) & ~(writes ? claim.written : claim.covered);
      if (bytes == 0) {
        return true;
      } else if (self.waitingSince == RegionThread.NOT_WAITING
          && !isContested(claim, bytes, writes)) {
        record(claim, bytes, writes, batch.site[index]);
        return true;
      }
    }
    return performInGeneral(self, batch, index);
  }

  private static boolean isContested(Claim claim, long bytes, boolean writes) {
    if (!writes) {
      return (claim.line.written & bytes) != 0;
    }
    for (Claim other = claim.line.claims; other != null; other = other.nextOfLine) {
      if (other != claim && (other.covered & bytes) != 0) {
        return true;
      }
    }
    return false;
  }

  private boolean performInGeneral(RegionThread self, AccessBatch batch, int index) {
    int bits = batch.bits[index];
    long site = batch.site[index];
    long number = batch.address[index] >>> Line.SHIFT;
    int offset = (int) batch.address[index] & (Line.BYTES - 1);
    int spill = offset + AccessBits.size(bits) - Line.BYTES;
    int fitting = Math.min(AccessBits.size(bits), Line.BYTES - offset);
    long low = unheld(self, number, ByteMasks.of(offset, fitting), bits);
    long nextNumber = (number + 1) << Line.SHIFT >>> Line.SHIFT;
    long high = spill > 0 ? unheld(self, nextNumber, ByteMasks.of(0, spill), bits) : 0;
    Line lowLine = low == 0 ? null : shadow.find(number);
    Line highLine = high == 0 ? null : shadow.find(nextNumber);
    boolean writes = AccessBits.isWrite(bits);

    Conflict conflict = self.conflict;
    Response response = null;
    if (findWriter(self, lowLine, low, writes, site)
        || findWriter(self, highLine, high, writes, site)) {
      response = toWriter;
    } else if (writes
        && (findReader(self, lowLine, low, site) || findReader(self, highLine, high, site))) {
      // Synchronisation has no later boundary to wait at, so it waits before it writes.
      boolean cannotDefer = toReader == Response.TOLERATE && !AccessBits.isData(bits);
      response = cannotDefer ? Response.WAIT : toReader;
    }
    if (response != null && self.waitingSince == RegionThread.NOT_WAITING) {
      statistics.count(conflict);
    }
    if (response == Response.RAISE) {
      exceptions.conflict(self, conflict);
    } else if (response == Response.WAIT && !self.excused) {
      long ahead = batch.instructions[index] - self.thread.instructions();
      if (waits.hold(self, conflict, self.thread.clock() + ahead)) {
        return false;
      }
    }
    statistics.avoided += waits.passed(self) ? 1 : 0;
    boolean tolerated = commit(self, number, lowLine, low, bits, site);
    tolerated |= commit(self, nextNumber, highLine, high, bits, site);
    statistics.tolerated += tolerated ? 1 : 0;
    return true;
  }

  /** Those of the bytes that fail the same-region test. */
  private long unheld(RegionThread self, long number, long bytes, int bits) {
    Claim claim = AccessBits.isData(bits) ? shadow.claim(self, number) : self.claims.find(number);
    if (claim == null) {
      return bytes;
    }
    return bytes & ~(AccessBits.isWrite(bits) ? claim.written : claim.covered);
  }

  /** Describes in the thread's conflict the open region that wrote the lowest byte, if any did. */
  private static boolean findWriter(
      RegionThread self, @Nullable Line line, long bytes, boolean writes, long site) {
    if (line == null || (line.written & bytes) == 0) {
      return false;
    }
    long lowest = Long.lowestOneBit(line.written & bytes);
    for (Claim other = line.claims; other != null; other = other.nextOfLine) {
      if ((other.written & lowest) != 0) {
        self.conflict.set(other, other.written & bytes, writes, site);
        return true;
      }
    }
    return false;
  }

  /** The same for an executing reader: of the lowest byte's readers, the lowest thread. */
  private static boolean findReader(RegionThread self, @Nullable Line line, long bytes, long site) {
    Claim found = null;
    long foundRank = Long.MAX_VALUE;
    for (Claim other = line == null ? null : line.claims; other != null; other = other.nextOfLine) {
      long read = other.read() & bytes;
      if (read != 0 && other.owner != self) {
        long rank = (long) ByteMasks.first(read) << Integer.SIZE | other.owner.thread.id();
        if (rank < foundRank) {
          found = other;
          foundRank = rank;
        }
      }
    }
    if (found != null) {
      self.conflict.set(found, found.read() & bytes, true, site);
    }
    return found != null;
  }

  /** Updates one line, and returns whether that tolerated a conflict. */
  private boolean commit(
      RegionThread self, long number, @Nullable Line line, long bytes, int bits, long site) {
    if (line == null) {
      return false;
    }
    boolean writes = AccessBits.isWrite(bits);
    boolean data = AccessBits.isData(bits);
    boolean tolerated = writes && overwrite(self, line, bytes, site, data);
    if (data) {
      record(shadow.claim(self, number), bytes, writes, site);
    } else if (writes && (bytes & line.touched) != 0) {
      metadata.writeAtomically(self, line, bytes & line.touched);
    }
    return tolerated;
  }

  /** A write replaces the last writer and empties the read map. */
  private boolean overwrite(RegionThread self, Line line, long bytes, long site, boolean data) {
    boolean tolerated = false;
    for (Claim other = line.claims; other != null; other = other.nextOfLine) {
      if (other.owner == self || (other.covered & bytes) == 0) {
        continue;
      }
      long read = other.read() & bytes;
      if (toReader == Response.VALIDATE) {
        other.note(Touches.OVERWRITE, other.noted(Touches.READ) & bytes, site, self.thread.id());
      } else if (toReader == Response.TOLERATE && data && read != 0) {
        Conflict entry = self.waitMap.add(other.owner);
        if (entry.kind == null) {
          entry.set(other, read, true, site);
        }
        tolerated = true;
      }
      other.revoke(bytes);
    }
    return tolerated;
  }

  private void record(Claim claim, long bytes, boolean writes, long site) {
    costs.touch(claim.line, bytes);
    if (writes) {
      metadata.write(claim, bytes);
      claim.note(Touches.WRITE, bytes, site, 0);
      claim.written |= bytes;
      claim.line.written |= bytes;
    } else {
      metadata.read(claim, bytes, site);
    }
    claim.covered |= bytes;
  }
}
