package dev.faultline.analyzer.order.steps;

import com.carrotsearch.hppc.IntIntHashMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A mark for each of some threads, in the order that they came. Most objects have very few. */
final class ThreadMarks {
  private static final int FEW = 8;
  private static final long[] NONE = {};

  /** A thread and then its mark. */
  private long[] pairs = NONE;

  private int size;

  /** The places of the threads after the first few. */
  private @Nullable IntIntHashMap places;

  int size() {
    return size;
  }

  int threadAt(int place) {
    return (int) pairs[2 * place];
  }

  long markAt(int place) {
    return pairs[2 * place + 1];
  }

  /** The thread's mark, or 0. */
  long of(int thread) {
    int place = placeOf(thread);
    return place < 0 ? 0 : markAt(place);
  }

  void put(int thread, long mark) {
    int place = placeOf(thread);
    if (place < 0) {
      place = append(thread);
    }
    pairs[2 * place + 1] = mark;
  }

  void clear() {
    size = 0;
    places = null;
  }

  private int append(int thread) {
    if (2 * size == pairs.length) {
      pairs = Arrays.copyOf(pairs, Math.max(2, 4 * size));
    }
    if (size >= FEW) {
      places = places == null ? new IntIntHashMap() : places;
      places.put(thread, size);
    }
    pairs[2 * size] = thread;
    return size++;
  }

  private int placeOf(int thread) {
    for (int place = 0; place < size && place < FEW; place++) {
      if (threadAt(place) == thread) {
        return place;
      }
    }
    return places == null ? -1 : places.getOrDefault(thread, -1);
  }
}
