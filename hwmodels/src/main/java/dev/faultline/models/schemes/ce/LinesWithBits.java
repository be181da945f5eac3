package dev.faultline.models.schemes.ce;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.region.RegionPage;

/** Which lines of a page have one region's local bits, and where those bits are. */
final class LinesWithBits extends RegionPage<LinesWithBits> {
  long read;
  long written;

  /** In the private caches, in the table in memory, or in both. */
  long cached;

  long saved;
  long supplied;

  private final long wholeLine;

  LinesWithBits(int lineBytes) {
    wholeLine = ByteMasks.of(0, lineBytes);
  }

  @Override
  protected void clear() {
    keepOnly(0);
  }

  @Override
  protected void forget(long line, long bytes) {
    if (bytes == wholeLine) {
      keepOnly(~bit(line));
    }
  }

  @Override
  protected long lines() {
    return read | written;
  }

  private void keepOnly(long lines) {
    read &= lines;
    written &= lines;
    cached &= lines;
    saved &= lines;
    supplied &= lines;
  }
}
