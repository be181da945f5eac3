package dev.faultline.analyzer.steering;

import com.carrotsearch.hppc.IntObjectHashMap;
import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongObjectHashMap;
import com.carrotsearch.hppc.cursors.LongObjectCursor;
import com.carrotsearch.hppc.sorting.IndirectSort;
import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.core.RecordedRaces;
import dev.faultline.models.machine.core.WordSet;
import dev.faultline.models.metadata.clock.VectorClock;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.stream.Stream;

/**
 * Watches the contested words in the recorded order. A word steers if a read that races on it also
 * decides, and then all its conflicts between threads are to keep their order.
 */
final class RaceSurvey implements Watcher {
  private static final int WORD_BYTES = 1 << WordSet.WORD_SHIFT;

  private final WordSet contested;
  private final LongObjectHashMap<WordHistory> histories = new LongObjectHashMap<>();
  private final LongHashSet decidingSites = new LongHashSet();
  private final IntObjectHashMap<DecidingReads> liveThreads = new IntObjectHashMap<>();

  // Clocks count accesses.
  private final long[] accesses;
  private final VectorClock[] threads;
  private final IntObjectHashMap<VectorClock> objects = new IntObjectHashMap<>();

  RaceSurvey(WordSet contested, int threadCount) {
    this.contested = contested;
    accesses = new long[threadCount];
    threads = new VectorClock[threadCount];
    Arrays.setAll(threads, thread -> new VectorClock());
  }

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    DecidingReads reads = liveThreads.get(thread.id());
    for (int i = from; i < to; i++) {
      int bits = batch.bits[i];
      boolean watched =
          (bits & AccessBits.UNCHECKED) == 0 && contested.isTouchedBy(batch.address[i], bits);
      if (watched) {
        remember(thread.id(), batch.address[i], bits, batch.site[i]);
      }
      reads.access(batch, i, watched && !AccessBits.isWrite(bits));
      accesses[thread.id()]++;
    }
  }

  private void remember(int thread, long address, int bits, long site) {
    long last = address + AccessBits.size(bits) - 1;
    for (long start = address & -WORD_BYTES; start <= last; start += WORD_BYTES) {
      long word = start >>> WordSet.WORD_SHIFT;
      if (contested.contains(word)) {
        if (!histories.containsKey(word)) {
          histories.put(word, new WordHistory());
        }
        int bytes = (int) ByteMasks.between(start, WORD_BYTES, address, last);
        histories.get(word).access(thread, accesses[thread], site, bits, bytes, threads[thread]);
      }
    }
  }

  @Override
  public void threadStarted(ThreadView thread) {
    liveThreads.put(thread.id(), new DecidingReads(decidingSites));
  }

  @Override
  public void threadEnded(ThreadView thread) {
    liveThreads.remove(thread.id());
  }

  @Override
  public void fork(ThreadView parent, int child) {
    threads[child].join(present(parent.id()));
  }

  @Override
  public void join(ThreadView thread, int child) {
    threads[thread.id()].join(present(child));
  }

  @Override
  public void acquire(ThreadView thread, int object) {
    if (objects.containsKey(object)) {
      threads[thread.id()].join(objects.get(object));
    }
  }

  @Override
  public void release(ThreadView thread, int object) {
    if (!objects.containsKey(object)) {
      objects.put(object, new VectorClock());
    }
    objects.get(object).join(present(thread.id()));
  }

  @Override
  public void reset(int object) {
    if (objects.containsKey(object)) {
      objects.get(object).clear();
    }
  }

  @Override
  public void measure(Measurements out) {}

  private VectorClock present(int thread) {
    threads[thread].set(thread, accesses[thread]);
    return threads[thread];
  }

  RecordedRaces result() {
    WordSet words = new WordSet();
    List<LongArrayList> edges = Stream.generate(LongArrayList::new).limit(threads.length).toList();
    for (LongObjectCursor<WordHistory> word : histories) {
      if (Arrays.stream(word.value.racingReads.toArray()).anyMatch(decidingSites::contains)) {
        words.add(word.key);
        LongArrayList found = word.value.edges;
        for (int at = 0; at < found.size(); at += 1 + RecordedRaces.EDGE_FIELDS) {
          edges.get((int) found.get(at)).add(found.buffer, at + 1, RecordedRaces.EDGE_FIELDS);
        }
      }
    }
    return new RecordedRaces(words, edges.stream().map(RaceSurvey::ascending).toList());
  }

  private static LongArrayList ascending(LongArrayList edges) {
    int fields = RecordedRaces.EDGE_FIELDS;
    LongArrayList sorted = new LongArrayList(edges.size());
    IntBinaryOperator byAccess =
        (a, b) -> Long.compare(edges.get(fields * a), edges.get(fields * b));
    for (int edge : IndirectSort.mergesort(0, edges.size() / fields, byAccess)) {
      sorted.add(edges.buffer, fields * edge, fields);
    }
    return sorted;
  }
}
