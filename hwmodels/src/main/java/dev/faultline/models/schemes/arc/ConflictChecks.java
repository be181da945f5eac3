package dev.faultline.models.schemes.arc;

import dev.faultline.models.Host;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.region.RegionTable;
import dev.faultline.models.result.ExceptionKind;

/** ARC's three reasons to raise. Each raises at most once for a line. */
final class ConflictChecks {
  private final Host host;
  private final ByteSets sets;
  private final RegionTable<PublishedBits> published;
  private final int lineShift;

  long failedValidations;

  ConflictChecks(Host host, ByteSets sets, RegionTable<PublishedBits> published, int lineShift) {
    this.host = host;
    this.sets = sets;
    this.published = published;
    this.lineShift = lineShift;
  }

  /** The copy's writes meet the bits that another active region has published. */
  void checkWrites(Copy copy) {
    for (PublishedBits other = published.first(copy.line); other != null; other = other.next()) {
      if (other.thread() != copy.caches.thread
          && (raise(ExceptionKind.WAW, copy, copy.writes, other.writes(copy.line))
              || raise(ExceptionKind.WAR, copy, copy.writes, other.reads(copy.line)))) {
        return;
      }
    }
  }

  /** Its reads meet bytes that have changed, or else another active region's published writes. */
  void checkReads(Copy copy) {
    if (raise(ExceptionKind.RAW, copy, copy.reads, copy.changes)) {
      failedValidations++;
      return;
    }
    for (PublishedBits other = published.first(copy.line); other != null; other = other.next()) {
      if (other.thread() != copy.caches.thread
          && raise(ExceptionKind.RAW, copy, copy.reads, other.writes(copy.line))) {
        return;
      }
    }
  }

  /** Whether another active region has published writes to the line. */
  boolean isBeingWritten(Copy copy) {
    for (PublishedBits other = published.first(copy.line); other != null; other = other.next()) {
      if (other.thread() != copy.caches.thread && other.writes(copy.line) != ByteSets.EMPTY) {
        return true;
      }
    }
    return false;
  }

  private boolean raise(ExceptionKind kind, Copy copy, int own, int others) {
    long bytes = sets.bytes(own) & sets.bytes(others);
    if (bytes != 0) {
      host.exception(kind)
          .at((copy.line << lineShift) + ByteMasks.first(bytes), Long.bitCount(bytes))
          .by(copy.caches.thread, sets.site(own, bytes))
          .after(sets.thread(others, bytes), sets.site(others, bytes))
          .raise();
    }
    return bytes != 0;
  }
}
