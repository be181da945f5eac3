package dev.faultline.models.schemes.hb;

import com.carrotsearch.hppc.LongHashSet;

/**
 * The words on which so many sites race that each access meets hundreds of earlier ones. There, a
 * thread's repeated visits to a site are passed over, or a loop would take hours.
 */
final class CrowdedWords {
  /** The earlier sites that one access races with. */
  private static final int MANY_SITES = 128;

  boolean hasPassedOver;

  private final LongHashSet words = new LongHashSet();
  private final SiteIndex visited = new SiteIndex();

  void noteRaces(long address, int sites) {
    if (sites > MANY_SITES) {
      words.add(address / Long.BYTES);
    }
  }

  boolean passesOver(int thread, long site, long address, boolean write) {
    if (words.isEmpty() || !words.contains(address / Long.BYTES)) {
      return false;
    }
    long visitor = (address * Epochs.MAX_THREADS + thread) * 2 + (write ? 1 : 0);
    boolean repeats = visited.get(site, visitor) != SiteIndex.ABSENT;
    if (!repeats) {
      visited.put(site, visitor, 0);
    }
    hasPassedOver |= repeats;
    return repeats;
  }
}
