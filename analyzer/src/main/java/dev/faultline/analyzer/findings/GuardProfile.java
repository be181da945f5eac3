package dev.faultline.analyzer.findings;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.analyzer.stream.HeldLocks;
import dev.faultline.models.Implied;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Notes under which locks the suspect words are used, and which sites allocate or free. */
final class GuardProfile implements Watcher {
  /** Beyond this, an access is taken to hold what its thread last held at its site. */
  private static final int MAX_ENTRIES = 1 << 18;

  private static final int MAX_LOCKS_OF_ADDRESS = 8;

  /** A lock, and how many accesses to an address held it. */
  record Guard(long lock, long accesses) {}

  private final HeldLocks held;
  private final SuspectWords suspects;

  /** Only for the threads and sites that have ever held a lock. */
  private final LongObjectHashMap<List<HeldLocks.Held>> bySite = new LongObjectHashMap<>();

  private final LongObjectHashMap<List<HeldLocks.Held>> byWord = new LongObjectHashMap<>();

  /** By thread and site, for calls that touch a range, such as memcpy and free. */
  private final LongObjectHashMap<List<HeldLocks.Held>> byRange = new LongObjectHashMap<>();

  /** By address: each lock, followed by its count. */
  private final LongObjectHashMap<LongArrayList> guards = new LongObjectHashMap<>();

  private final LongObjectHashMap<String> actions = new LongObjectHashMap<>();

  GuardProfile(HeldLocks held, SuspectWords suspects) {
    this.held = held;
    this.suspects = suspects;
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    if (suspects.isEmpty() || (bySite.isEmpty() && held.isFree(thread.id()))) {
      return;
    }
    for (int i = from; i < to; i++) {
      int bits = batch.bits[i];
      if ((bits & (AccessBits.UNCHECKED | AccessBits.ONLY_ORDERS)) == 0
          && suspects.meet(batch.address[i], AccessBits.size(bits))) {
        note(thread.id(), batch.address[i], AccessBits.size(bits), batch.site[i]);
      }
    }
  }

  @Override
  public void implied(ThreadView thread, Implied kind, long address, long length, long site) {
    if (suspects.isEmpty() || kind == Implied.REUSE) {
      return;
    }
    if (kind == Implied.FREE || kind == Implied.ALLOCATE) {
      actions.put(site, kind == Implied.FREE ? Circumstances.Side.FREE : "allocation");
    }
    byRange.put(key(thread.id(), site, 0), held.of(thread.id()));
  }

  @Override
  public void measure(Measurements out) {}

  /** What the latest access to an address by a thread and site held. */
  List<HeldLocks.Held> locksOf(int thread, long site, long address) {
    long place = key(thread, site, 0);
    List<HeldLocks.Held> unlisted =
        byWord.size() < MAX_ENTRIES ? List.of() : bySite.getOrDefault(place, List.of());
    return byWord.getOrDefault(key(thread, site, address), byRange.getOrDefault(place, unlisted));
  }

  String actionOf(long site, boolean writes) {
    return actions.getOrDefault(site, writes ? "write" : "read");
  }

  /** The lock that most accesses to an address held, if any held one. */
  @Nullable Guard guardOf(long address) {
    LongArrayList counts = guards.get(address);
    Guard most = null;
    for (int at = 0; counts != null && at < counts.size(); at += 2) {
      if (most == null || counts.get(at + 1) > most.accesses()) {
        most = new Guard(counts.get(at), counts.get(at + 1));
      }
    }
    return most;
  }

  private void note(int thread, long address, int size, long site) {
    if (held.isFree(thread) && !bySite.containsKey(key(thread, site, 0))) {
      return;
    }
    List<HeldLocks.Held> locks = held.of(thread);
    bySite.put(key(thread, site, 0), locks);
    for (long word = address & -Long.BYTES; word < address + size; word += Long.BYTES) {
      if (byWord.size() < MAX_ENTRIES || byWord.containsKey(key(thread, site, word))) {
        byWord.put(key(thread, site, word), locks);
      }
    }

    for (int i = 0; i < locks.size(); i++) {
      count(address, locks.get(i).address());
    }
  }

  private void count(long address, long lock) {
    LongArrayList counts = guards.get(address);
    if (counts == null) {
      if (guards.size() == MAX_ENTRIES) {
        return;
      }
      counts = new LongArrayList(2);
      guards.put(address, counts);
    }
    for (int at = 0; at < counts.size(); at += 2) {
      if (counts.get(at) == lock) {
        counts.buffer[at + 1]++;
        return;
      }
    }
    if (counts.size() < 2 * MAX_LOCKS_OF_ADDRESS) {
      counts.add(lock, 1);
    }
  }

  private static long key(int thread, long site, long address) {
    return (site * 0x9e3779b97f4a7c15L + thread) * 0xc2b2ae3d27d4eb4fL + address / Long.BYTES;
  }
}
