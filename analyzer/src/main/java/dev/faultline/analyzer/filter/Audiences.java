package dev.faultline.analyzer.filter;

import static dev.faultline.models.filter.FilteredBatch.CONTENDED;
import static dev.faultline.models.filter.FilteredBatch.FOR_CACHE;
import static dev.faultline.models.filter.FilteredBatch.FOR_SHARING;

import com.carrotsearch.hppc.IntIntHashMap;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.trace.event.AccessBits;

/** The rules of the filter: which models must hear of an access to a line. */
final class Audiences {
  static final int EVERYONE = FOR_CACHE | FOR_SHARING | CONTENDED;

  // What the cache model is known to have for a line, in this region and stretch.
  private static final int VALID = 1;
  private static final int MODIFIED = 2;
  private static final int LOCAL_BITS = 4;
  private static final int LOCAL_WRITE_BITS = 8;
  private static final int EVERYTHING = VALID | MODIFIED | LOCAL_BITS | LOCAL_WRITE_BITS;

  // What the survey says of it.
  private static final int PRIVATE = 16;
  private static final int SHARED = 32;
  private static final int IN_CONTENTION = 64;

  private final FilterCache cache;
  private final StretchPages pages;
  private final int knownAtFirst;
  private final long wholeLine;

  /** How often the thread has taken each lock that it holds, if a model needs to know. */
  private final IntIntHashMap locks = new IntIntHashMap();

  Audiences(FilterCache cache, StretchPages pages, boolean modelsCache) {
    this.cache = cache;
    this.pages = pages;
    knownAtFirst = modelsCache ? 0 : EVERYTHING;
    wholeLine = ByteMasks.of(0, 1 << cache.lineShift);
  }

  void lock(int object) {
    locks.addTo(object, 1);
    cache.resetAll();
  }

  /** The lock may be another thread's. */
  void unlock(int object) {
    if (locks.addTo(object, -1) <= 0) {
      locks.remove(object);
    }
  }

  /** Judges the part of an access that lies in one line, and notes which bytes are now quiet. */
  int of(int entry, long address, int size, int bits) {
    int state = cache.state(entry);
    if (state == 0) {
      state = knownAtFirst | classify(address);
      cache.setState(entry, state);
    }
    if ((state & IN_CONTENTION) != 0) {
      return EVERYONE;
    }
    int write = FlatBlocks.write(bits);
    int permission = VALID | (MODIFIED * write);
    int localBits = LOCAL_BITS | (LOCAL_WRITE_BITS * write);
    int needed = AccessBits.isData(bits) ? permission | localBits : permission;
    int audience = (needed & ~state) != 0 ? FOR_CACHE : 0;
    state |= needed;
    cache.setState(entry, state);
    long quiet = address < FlatBlocks.LOWEST_PLAIN_ADDRESS ? 0 : wholeLine;
    if ((state & SHARED) != 0 && !locks.isEmpty()) {
      return audience | FOR_SHARING;
    }
    if ((state & SHARED) != 0) {
      int offset = (int) address & (Lines.BYTES - 1);
      long bytes = ByteMasks.of(offset, size);
      long sent = pages.at(address).send(address, write, bytes);
      audience |= (bytes & ~sent) != 0 ? FOR_SHARING : 0;
      quiet &= (sent | bytes) >>> (offset >>> cache.lineShift << cache.lineShift);
    }
    if ((state & (LOCAL_BITS << write)) != 0) {
      cache.entries[entry + FilterCache.QUIET + write] = quiet;
    }
    return audience;
  }

  private int classify(long address) {
    StretchPages.Page page = pages.at(address);
    if ((page.contended & Lines.bit(address)) != 0) {
      return IN_CONTENTION;
    }
    return (page.shared & Lines.bit(address)) != 0 ? SHARED : PRIVATE;
  }
}
