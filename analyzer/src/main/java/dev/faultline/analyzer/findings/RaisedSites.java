package dev.faultline.analyzer.findings;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.models.Host;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Counts exceptions by kind and pair of sites. Finding a known pair allocates nothing. */
final class RaisedSites {
  static final int MAX_THREADS = 64;

  /** A further site that a scheme named. */
  record Related(String role, int thread, long site) {}

  /** The first occurrence's facts. */
  record First(
      long address,
      int size,
      int thread,
      int otherThread,
      Variable variable,
      Finding.Timeline timeline,
      List<RaceAdvice.Access> sides) {}

  /** One kind at one pair of sites, on one variable. */
  static final class Entry implements Host.Detail {
    final ExceptionKind kind;
    final long site;
    final long otherSite;
    final long storage;
    final First first;
    final IntArrayList threads = new IntArrayList(2);
    final List<Related> related = new ArrayList<>(0);
    final List<String> notes = new ArrayList<>(0);
    long count;

    Entry(ExceptionKind kind, long site, long otherSite, long storage, First first) {
      this.storage = storage;
      this.kind = kind;
      this.site = site;
      this.otherSite = otherSite;
      this.first = first;
    }

    void count(int thread, int otherThread) {
      count++;
      addThread(thread);
      addThread(otherThread);
    }

    /** It keeps the lowest numbers, sorted, whatever the order that they come in. */
    private void addThread(int thread) {
      int found = Arrays.binarySearch(threads.buffer, 0, threads.size(), thread);
      if (thread >= 0 && found < 0 && ~found < MAX_THREADS) {
        threads.insert(~found, thread);
        threads.elementsCount = Math.min(threads.size(), MAX_THREADS);
      }
    }

    @Override
    public Host.Detail related(String role, int thread, long relatedSite) {
      related.add(new Related(role, thread, relatedSite));
      return this;
    }

    @Override
    public Host.Detail note(String text) {
      notes.add(text);
      return this;
    }
  }

  private final List<Entry> inOrder = new ArrayList<>();
  private @Nullable Entry[] slots = new Entry[64];

  /** In the order that they first raised. */
  List<Entry> entries() {
    return inOrder;
  }

  @Nullable Entry find(ExceptionKind kind, long site, long otherSite, long storage) {
    return slots[slotOf(kind, site, otherSite, storage)];
  }

  void add(Entry entry) {
    inOrder.add(entry);
    if (2 * inOrder.size() > slots.length) {
      slots = new Entry[2 * slots.length];
      inOrder.forEach(this::place);
    } else {
      place(entry);
    }
  }

  private void place(Entry entry) {
    slots[slotOf(entry.kind, entry.site, entry.otherSite, entry.storage)] = entry;
  }

  private int slotOf(ExceptionKind kind, long site, long otherSite, long storage) {
    long hash = ((site * 0x9e3779b97f4a7c15L + otherSite) * 31 + storage) * 0xc2b2ae3d27d4eb4fL;
    int slot = (int) (hash >>> 40) & (slots.length - 1);
    for (Entry entry = slots[slot]; entry != null; entry = slots[slot]) {
      if (entry.site == site
          && entry.otherSite == otherSite
          && entry.storage == storage
          && entry.kind.equals(kind)) {
        break;
      }
      slot = (slot + 1) & (slots.length - 1);
    }
    return slot;
  }
}
