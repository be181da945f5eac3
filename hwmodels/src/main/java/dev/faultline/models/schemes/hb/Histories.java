package dev.faultline.models.schemes.hb;

import static dev.faultline.models.metadata.shadow.SiteLists.EMPTY;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.models.metadata.shadow.SiteLists;

/**
 * The reads, or the writes, of a cell: a list of epochs and sites with the newest first. One entry
 * is FastTrack's epoch, and several stand for its vector clock.
 *
 * <p>An access joins a shared history without a search for its thread's older entry, so that a read
 * costs the same with a thousand readers as with two. An entry's tag counts the accesses that may
 * still join before the list is pruned.
 */
final class Histories {
  private static final int JOINS_BETWEEN_PRUNINGS = 24;

  /** Beyond this many entries, those that happen before the newest may make way for it. */
  private static final int MANY = 64;

  /** A trace with no more threads keeps the latest reads of each. */
  private static final int FEW_THREADS = 256;

  private final SiteLists lists;
  private final boolean keepsAll;
  private final IntArrayList current = new IntArrayList();

  /** Each thread's newest epoch in {@link #current}. All 0 between calls. */
  private final long[] newestEpochs;

  private final SiteIndex currentSites = new SiteIndex();

  Histories(SiteLists lists, int threads) {
    keepsAll = threads <= FEW_THREADS;
    this.lists = lists;
    newestEpochs = new long[threads];
  }

  /** The history with one more access. */
  int add(int history, ThreadState thread, long site) {
    if (lists.key(history) == thread.epoch && lists.site(history) == site) {
      return history;
    }
    int older = history == EMPTY || lists.tag(history) > 0 ? history : prune(history, thread);
    return lists.push(older, thread.epoch, site, Math.max(0, lists.tag(older) - 1));
  }

  /** The writes after one that they all happen before. */
  int overwrite(int writes, ThreadState thread, long site) {
    return lists.key(writes) == thread.epoch ? newestEpoch(writes) : only(thread, site);
  }

  boolean isShared(int history) {
    return lists.rest(history) != EMPTY;
  }

  boolean happensBefore(int history, ThreadState thread) {
    for (int entry = history; entry != EMPTY; entry = lists.rest(entry)) {
      if (!thread.follows(lists.key(entry))) {
        return false;
      }
    }
    return true;
  }

  /** The newest entries that have one epoch, from a history that is not empty. */
  int newestEpoch(int history) {
    int kept = EMPTY;
    for (int entry = history; lists.key(entry) == lists.key(history); entry = lists.rest(entry)) {
      kept = lists.push(kept, lists.key(entry), lists.site(entry), JOINS_BETWEEN_PRUNINGS);
    }
    return kept;
  }

  /** Each site of each thread's newest epoch, once. The answer is good until the next call. */
  IntArrayList current(int history) {
    current.elementsCount = 0;
    currentSites.clear();
    for (int entry = history; entry != EMPTY; entry = lists.rest(entry)) {
      long epoch = lists.key(entry);
      int thread = Epochs.thread(epoch);
      if ((newestEpochs[thread] == 0 || newestEpochs[thread] == epoch)
          && currentSites.get(lists.site(entry), thread) == SiteIndex.ABSENT) {
        newestEpochs[thread] = epoch;
        currentSites.put(lists.site(entry), thread, entry);
        current.add(entry);
      }
    }
    for (int i = 0; i < current.size(); i++) {
      newestEpochs[Epochs.thread(lists.key(current.get(i)))] = 0;
    }
    return current;
  }

  /** A history of one access. */
  int only(ThreadState thread, long site) {
    return only(thread.epoch, site);
  }

  int only(long epoch, long site) {
    return lists.push(EMPTY, epoch, site, JOINS_BETWEEN_PRUNINGS);
  }

  private int prune(int history, ThreadState newcomer) {
    IntArrayList entries = current(history);
    boolean crowded = !keepsAll && entries.size() > MANY;
    int joins = Math.max(JOINS_BETWEEN_PRUNINGS, entries.size());
    int pruned = EMPTY;
    for (int i = entries.size() - 1; i >= 0; i--) {
      int entry = entries.get(i);
      long epoch = lists.key(entry);
      if (!crowded || epoch == newcomer.epoch || !newcomer.follows(epoch)) {
        pruned = lists.push(pruned, epoch, lists.site(entry), joins);
      }
    }
    return pruned;
  }
}
