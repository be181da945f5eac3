package dev.faultline.trace.address;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Maps disjoint address ranges to values. A new range cuts into those that it overlaps.
 *
 * <p>Every allocation of a traced program comes here, and many of its accesses. So the ranges lie
 * in short sorted arrays, and a search boxes nothing.
 */
public final class RangeMap<V> {
  /** The addresses from {@code start} up to {@code end}. */
  public record Range<V>(long start, long end, V value) {}

  private static final int LEAF_SIZE = 128;

  private static final class Leaf<V> {
    final long[] starts = new long[LEAF_SIZE];
    final ArrayList<Range<V>> ranges = new ArrayList<>();

    int guess;

    int floor(long address) {
      int index = floorIn(starts, ranges.size(), address, guess);
      guess = Math.max(0, index);
      return index;
    }
  }

  /** None is empty. */
  private final ArrayList<Leaf<V>> leaves = new ArrayList<>();

  private long[] leafStarts = new long[1];

  /** Where the latest search ended. Readers may overwrite each other's, since any will do. */
  private int guess;

  private final Predicate<V> counted;
  private long countedBytes;

  public RangeMap() {
    this(value -> false);
  }

  /** Makes a map that keeps the total size of the ranges whose values pass a test. */
  public RangeMap(Predicate<V> counted) {
    this.counted = counted;
  }

  public long countedBytes() {
    return countedBytes;
  }

  public @Nullable V get(long address) {
    Range<V> range = floor(address);
    return range != null && address < range.end() ? range.value() : null;
  }

  /** The last range that starts at or before the address. */
  public @Nullable Range<V> floor(long address) {
    int number = leafAt(address);
    if (number < 0) {
      return null;
    }
    Leaf<V> leaf = leaves.get(number);
    return leaf.ranges.get(leaf.floor(address));
  }

  /** Where the first range after the address starts. */
  public long nextStart(long address) {
    int number = leafAt(address);
    if (number >= 0) {
      Leaf<V> leaf = leaves.get(number);
      int next = leaf.floor(address) + 1;
      if (next < leaf.ranges.size()) {
        return leaf.starts[next];
      }
    }
    return number + 1 < leaves.size() ? leafStarts[number + 1] : Long.MAX_VALUE;
  }

  /** The ranges that have some of these addresses, lowest first. */
  public List<Range<V>> overlapping(long start, long end) {
    List<Range<V>> found = new ArrayList<>();
    Range<V> range = start < end ? floor(end - 1) : null;
    for (; range != null && range.end() > start; range = before(range, start)) {
      found.add(range);
    }
    Collections.reverse(found);
    return found;
  }

  /** Maps a range, and returns the values that lost addresses to it, highest first. */
  public List<V> put(long start, long end, V value) {
    if (start >= end) {
      return List.of();
    }
    Range<V> added = new Range<>(start, end, value);
    countedBytes += countOf(added, start, end);
    int number = leafAt(start);
    if (number >= 0) {
      Leaf<V> leaf = leaves.get(number);
      int index = leaf.floor(start);
      Range<V> old = leaf.ranges.get(index);
      // An allocator mostly hands out the very block that it got back.
      if (old.start() == start && old.end() == end) {
        countedBytes -= countOf(old, start, end);
        leaf.ranges.set(index, added);
        return List.of(old.value());
      }
    }
    List<V> displaced = remove(start, end);
    insert(added);
    return displaced;
  }

  /** Unmaps a range, and returns the values that lost addresses, highest first. */
  public List<V> remove(long start, long end) {
    Range<V> range = start < end ? floor(end - 1) : null;
    if (range == null || range.end() <= start) {
      return List.of();
    }
    List<V> displaced = new ArrayList<>(1);
    for (; range != null && range.end() > start; range = before(range, start)) {
      displaced.add(range.value());
      countedBytes -= countOf(range, start, end);
      delete(range.start());
      if (range.end() > end) {
        insert(new Range<>(end, range.end(), range.value()));
      }
      if (range.start() < start) {
        insert(new Range<>(range.start(), start, range.value()));
      }
    }
    return List.copyOf(displaced);
  }

  private @Nullable Range<V> before(Range<V> range, long limit) {
    return range.start() <= limit ? null : floor(range.start() - 1);
  }

  private long countOf(Range<V> range, long start, long end) {
    return counted.test(range.value())
        ? Math.min(end, range.end()) - Math.max(start, range.start())
        : 0;
  }

  private void insert(Range<V> range) {
    if (leaves.isEmpty()) {
      addLeaf(0, new Leaf<>());
    }
    int number = Math.max(0, leafAt(range.start()));
    Leaf<V> leaf = leaves.get(number);
    int index = leaf.floor(range.start()) + 1;
    System.arraycopy(leaf.starts, index, leaf.starts, index + 1, leaf.ranges.size() - index);
    leaf.starts[index] = range.start();
    leaf.ranges.add(index, range);
    leafStarts[number] = leaf.starts[0];
    if (leaf.ranges.size() == LEAF_SIZE) {
      Leaf<V> upper = new Leaf<>();
      List<Range<V>> moved = leaf.ranges.subList(LEAF_SIZE / 2, LEAF_SIZE);
      System.arraycopy(leaf.starts, LEAF_SIZE / 2, upper.starts, 0, moved.size());
      upper.ranges.addAll(moved);
      moved.clear();
      addLeaf(number + 1, upper);
    }
  }

  private void delete(long start) {
    int number = leafAt(start);
    Leaf<V> leaf = leaves.get(number);
    int index = leaf.floor(start);
    leaf.ranges.remove(index);
    System.arraycopy(leaf.starts, index + 1, leaf.starts, index, leaf.ranges.size() - index);
    leafStarts[number] = leaf.starts[0];
    if (leaf.ranges.isEmpty()) {
      leaves.remove(number);
      System.arraycopy(leafStarts, number + 1, leafStarts, number, leaves.size() - number);
    }
  }

  private void addLeaf(int number, Leaf<V> leaf) {
    if (leaves.size() == leafStarts.length) {
      leafStarts = Arrays.copyOf(leafStarts, 2 * leafStarts.length);
    }
    System.arraycopy(leafStarts, number, leafStarts, number + 1, leaves.size() - number);
    leafStarts[number] = leaf.starts[0];
    leaves.add(number, leaf);
  }

  private int leafAt(long address) {
    int number = floorIn(leafStarts, leaves.size(), address, guess);
    guess = Math.max(0, number);
    return number;
  }

  /** The place of the last start that is not above the address, or -1. */
  private static int floorIn(long[] starts, int count, long address, int guess) {
    if (guess < count
        && starts[guess] <= address
        && (guess + 1 == count || address < starts[guess + 1])) {
      return guess;
    }
    int found = Arrays.binarySearch(starts, 0, count, address);
    return found >= 0 ? found : ~found - 1;
  }
}
