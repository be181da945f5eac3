package dev.faultline.analyzer.steering;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The accesses to one contested word that a later one can conflict with, and what they led to. */
final class WordHistory {
  /** A write, or the latest read from one site of one thread. */
  private static final class Use {
    int thread;
    long number;
    long site;
    int bytes;
    boolean write;
  }

  /** The sites that read it in a race, or atomically. */
  final LongHashSet racingReads = new LongHashSet(2);

  /** For each conflict between threads: the later one and its access, then the earlier and its. */
  final LongArrayList edges = new LongArrayList();

  /** Those with no bytes left are spare. */
  private final List<Use> uses = new ArrayList<>(2);

  /**
   * Takes the next access to some of its bytes.
   *
   * @param seen for each thread, how many of its accesses happen before this one
   */
  void access(int thread, long number, long site, int bits, int bytes, VectorClock seen) {
    boolean write = AccessBits.isWrite(bits);
    Use own = write ? null : latestRead(thread, site, bytes);
    boolean repeats = own != null;
    for (int i = 0; i < uses.size(); i++) {
      Use use = uses.get(i);
      if (!repeats && use.thread != thread && (use.bytes & bytes) != 0 && (write || use.write)) {
        edges.add(thread, number);
        edges.add(use.thread, use.number);
        if (use.number >= seen.get(use.thread) && write != use.write) {
          racingReads.add(write ? use.site : site);
        }
      }
      use.bytes &= write ? ~bytes : -1;
      own = own == null && use.bytes == 0 ? use : own;
    }
    if (own == null) {
      own = new Use();
      uses.add(own);
    }
    own.thread = thread;
    own.number = number;
    own.site = site;
    own.bytes = bytes;
    own.write = write;
    if (!write && !AccessBits.isData(bits)) {
      racingReads.add(site);
    }
  }

  private @Nullable Use latestRead(int thread, long site, int bytes) {
    for (int i = 0; i < uses.size(); i++) {
      Use use = uses.get(i);
      if (use.thread == thread && use.site == site && use.bytes == bytes && !use.write) {
        return use;
      }
    }
    return null;
  }
}
