package dev.faultline.models.schemes.ce;

import dev.faultline.models.metadata.shadow.SiteLists;
import java.util.function.IntConsumer;

/** The local and supplied bits that one thread has evicted from the lines of one page. */
final class SavedBits {

  DirectoryPage page;
  int thread;

  /** The lines that have read bits, write bits and a set supplied bit. */
  long readLines;

  long writtenLines;
  long suppliedLines;

  /**
   * Each line's read vector and then its write vector. Most lines have the same few, so a vector is
   * kept in the pool, as the key of an entry in front of its log of sites. Only those of {@link
   * #lines} mean anything, and reuse needs no clearing.
   */
  private final int[] vectors = new int[2 * DirectoryPage.LINES];

  private final SiteLists pool;

  SavedBits(DirectoryPage page, int thread, SiteLists pool) {
    this.pool = pool;
    this.page = page;
    this.thread = thread;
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
    return pool.key(vectors[index(line, write)]);
  }

  int sites(long line, boolean write) {
    return pool.rest(vectors[index(line, write)]);
  }

  void put(long line, long read, long write, int readSites, int writeSites) {
    vectors[index(line, false)] = read == 0 ? SiteLists.EMPTY : pool.push(readSites, read, 0, 0);
    vectors[index(line, true)] = write == 0 ? SiteLists.EMPTY : pool.push(writeSites, write, 0, 0);
    long bit = DirectoryPage.bit(line);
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
    for (long rest = lines(); rest != 0; rest &= rest - 1) {
      action.accept(vectors[index(page.lowest(rest), false)]);
      action.accept(vectors[index(page.lowest(rest), true)]);
    }
  }

  private static int index(long line, boolean write) {
    return 2 * DirectoryPage.index(line) + (write ? 1 : 0);
  }
}
