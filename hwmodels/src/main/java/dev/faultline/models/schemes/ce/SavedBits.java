package dev.faultline.models.schemes.ce;

import dev.faultline.models.metadata.shadow.SiteLists;
import java.util.function.IntConsumer;

/** The local and supplied bits that one thread has evicted from the lines of one page. */
final class SavedBits {

  private static final int[] NO_VECTORS = {};

  DirectoryPage page;
  int thread;

  /** The lines that have read bits, write bits and a set supplied bit. */
  long readLines;

  long writtenLines;
  long suppliedLines;

  /** The lines whose vectors are each full or empty, with no sites. They need no more room. */
  private long plainLines;

  /**
   * Each other line's read vector and then its write vector. Most lines have the same few, so a
   * vector is kept in the pool, as the key of an entry in front of its log of sites. Only those of
   * {@link #lines} mean anything, and reuse needs no clearing.
   */
  private int[] vectors = NO_VECTORS;

  private final SiteLists pool;
  private final long fullVector;

  SavedBits(DirectoryPage page, int thread, SiteLists pool, long fullVector) {
    this.pool = pool;
    this.page = page;
    this.thread = thread;
    this.fullVector = fullVector;
  }

  void reuse(DirectoryPage newPage, int newThread) {
    page = newPage;
    thread = newThread;
    readLines = 0;
    writtenLines = 0;
    suppliedLines = 0;
  }

  long lines() {
    return readLines | writtenLines;
  }

  boolean has(long line) {
    return (lines() & DirectoryPage.bit(line)) != 0;
  }

  long bits(long line, boolean write) {
    if (isPlain(line)) {
      return ((write ? writtenLines : readLines) & DirectoryPage.bit(line)) == 0 ? 0 : fullVector;
    }
    return pool.key(vectors[index(line, write)]);
  }

  int sites(long line, boolean write) {
    return isPlain(line) ? SiteLists.EMPTY : pool.rest(vectors[index(line, write)]);
  }

  void put(long line, long read, long write, int readSites, int writeSites) {
    long bit = DirectoryPage.bit(line);
    if (isPlain(read, readSites) && isPlain(write, writeSites)) {
      plainLines |= bit;
    } else {
      plainLines &= ~bit;
      vectors = vectors.length == 0 ? new int[2 * DirectoryPage.LINES] : vectors;
      vectors[index(line, false)] = keep(read, readSites);
      vectors[index(line, true)] = keep(write, writeSites);
    }
    readLines = read == 0 ? readLines & ~bit : readLines | bit;
    writtenLines = write == 0 ? writtenLines & ~bit : writtenLines | bit;
  }

  /** Clears some bytes of a line that it has. */
  void forget(long line, long bytes, SiteLog log) {
    long read = bits(line, false) & ~bytes;
    long write = bits(line, true) & ~bytes;
    int readSites = log.retain(sites(line, false), read);
    put(line, read, write, readSites, log.retain(sites(line, true), write));
    suppliedLines &= lines();
  }

  /** Gives the {@link SiteLists} that it refers to. */
  void forEachLog(IntConsumer action) {
    for (long rest = lines() & ~plainLines; rest != 0; rest &= rest - 1) {
      action.accept(vectors[index(page.lowest(rest), false)]);
      action.accept(vectors[index(page.lowest(rest), true)]);
    }
  }

  private boolean isPlain(long line) {
    return (plainLines & DirectoryPage.bit(line)) != 0;
  }

  private boolean isPlain(long vector, int sites) {
    return vector == 0 || (vector == fullVector && sites == SiteLists.EMPTY);
  }

  private int keep(long vector, int sites) {
    return vector == 0 ? SiteLists.EMPTY : pool.push(sites, vector, 0, 0);
  }

  private static int index(long line, boolean write) {
    return 2 * DirectoryPage.index(line) + (write ? 1 : 0);
  }
}
