package dev.faultline.models.schemes.vulcan;

import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.AccessLog;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One core's SC Violation Queue: the stretch of its access log that is still Unsafe.
 *
 * <p>AD and AS change only at the ends of a dependence, so the queue keeps the dependences and not
 * two arrays in every entry. An entry's AD for core K is the latest source among those from K to it
 * or an earlier entry. Its AS for K is the earliest destination among those from it or a later
 * entry to K. A transaction is atomic here, so the checks of AD and of AS agree, and one serves for
 * both.
 *
 * <p>When the queue is full, hardware drops its oldest entry. The model only marks it, to tell how
 * long the queue would have to be and which violations are lost.
 */
final class Scvq {
  final AccessLog log;
  final CountingFilter filter;

  private final List<Scvq> all;
  private final VulcanCounts counts;
  private final int capacity;
  private final int grainShift;

  /** The dependences that end here, while their sources are past their cores' performed points. */
  private final DependenceList incoming = new DependenceList();

  private long head;
  private long tail;

  /** The entries before this one are Safe, or dropped. */
  private long keptFrom;

  private long performed;

  /** Entries that have performed and are not wholly overwritten: those in the filter. */
  private int liveEntries;

  Scvq(VulcanDesign design, AccessLog log, List<Scvq> all, VulcanCounts counts) {
    this.log = log;
    this.all = all;
    this.counts = counts;
    capacity = design.queueEntries();
    grainShift = design.grain().shift;
    filter = new CountingFilter(design.filterBytes());
  }

  long head() {
    return head;
  }

  long tail() {
    return tail;
  }

  boolean hasDropped(Access entry) {
    return entry.sequence < keptFrom;
  }

  /** Whether it has an entry that can be the source of a dependence. */
  boolean hasSources() {
    if (incoming.size() > 0) {
      releaseSafe();
    }
    return liveEntries > 0;
  }

  /** Gives entries to the accesses that entered the pipeline before a cycle. */
  void allocateBefore(long cycle) {
    while (tail < log.end() && log.at(tail).dispatchCycle < cycle) {
      if (tail - keptFrom == capacity) {
        releaseSafe();
      }
      if (tail - keptFrom == capacity) {
        counts.overflows++;
        keptFrom++;
      }
      tail++;
      counts.sample(tail - performed, tail - head);
    }
  }

  /** Notes an access of an in-order core. It is alone in the queue, and Safe once it performs. */
  void passAlone(Access access) {
    head = access.sequence;
    counts.sampleAlone(1);
  }

  /** The access has performed, and its dependences are recorded. */
  void performed(Access access) {
    performed++;
    releaseSafe();
    if (access.sequence >= head) {
      access.live = AccessParts.whole(access, grainShift);
      filter.update(access.address, access.size(), 1);
      liveEntries++;
    }
  }

  /** Another core has overwritten parts of an entry. */
  void invalidate(Access entry, long parts) {
    entry.live &= ~parts;
    if (entry.live == 0) {
      filter.update(entry.address, entry.size(), -1);
      liveEntries--;
    }
  }

  /** Raises the AD of the destination, which is here, and lowers the AS of the source. */
  void record(Access source, Access destination) {
    if (source.sequence >= all.get(source.core).log.performedPoint()) {
      incoming.add(source, destination).unseen = all.get(source.core).hasDropped(source);
    }
  }

  /**
   * Checks a dependence from here against its source's AD. If the destination is not allowed, this
   * gives the opposite dependence that forbids it, the one that ends nearest to the source.
   */
  @Nullable Dependence forbidding(Dependence outgoing) {
    Dependence nearest = null;
    for (int i = 0; i < incoming.size(); i++) {
      Dependence opposite = incoming.get(i);
      if (opposite.destination.leadsTo(outgoing.source)
          && outgoing.destination.leadsTo(opposite.source)
          && (nearest == null || isBetter(opposite, nearest))) {
        nearest = opposite;
      }
    }
    return nearest;
  }

  private static boolean isBetter(Dependence one, Dependence other) {
    return one.unseen == other.unseen ? other.destination.leadsTo(one.destination) : other.unseen;
  }

  /** An entry is Safe once the own performed point has passed it, and each other one its AD. */
  private void releaseSafe() {
    long firstUnsafe = log.performedPoint();
    for (int i = incoming.size() - 1; i >= 0; i--) {
      Dependence dependence = incoming.get(i);
      if (dependence.source.sequence < all.get(dependence.source.core).log.performedPoint()) {
        incoming.remove(i);
      } else {
        firstUnsafe = Math.min(firstUnsafe, dependence.destination.sequence);
      }
    }
    releaseUpTo(firstUnsafe);
  }

  private void releaseUpTo(long newHead) {
    for (; head < newHead; head++) {
      Access entry = log.at(head);
      if (entry.live != 0) {
        invalidate(entry, entry.live);
      }
    }
    keptFrom = Math.max(keptFrom, head);
    log.keepFrom(head);
  }
}
