package dev.faultline.trace.address;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Maps disjoint address ranges to values. A new range cuts into those that it overlaps. */
public final class RangeMap<V> {
  /** The addresses from {@code start} up to {@code end}. */
  public record Range<V>(long start, long end, V value) {}

  private final TreeMap<Long, Range<V>> byStart = new TreeMap<>();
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
    Map.Entry<Long, Range<V>> entry = byStart.floorEntry(address);
    return entry == null ? null : entry.getValue();
  }

  /** Where the first range after the address starts. */
  public long nextStart(long address) {
    Long start = byStart.higherKey(address);
    return start == null ? Long.MAX_VALUE : start;
  }

  /** The ranges that have some of these addresses, lowest first. */
  public Collection<Range<V>> overlapping(long start, long end) {
    Range<V> first = floor(start);
    return byStart
        .subMap(first != null && start < first.end() ? first.start() : start, end)
        .values();
  }

  /** Maps a range, and returns the values that lost addresses to it, highest first. */
  public List<V> put(long start, long end, V value) {
    List<V> displaced = remove(start, end);
    if (start < end) {
      byStart.put(start, new Range<>(start, end, value));
      countedBytes += counted.test(value) ? end - start : 0;
    }
    return displaced;
  }

  /** Unmaps a range, and returns the values that lost addresses, highest first. */
  public List<V> remove(long start, long end) {
    if (start >= end) {
      return List.of();
    }
    Range<V> range = floor(end - 1);
    List<V> displaced = new ArrayList<>(1);
    while (range != null && range.end() > start) {
      displaced.add(range.value());
      if (counted.test(range.value())) {
        countedBytes -= Math.min(end, range.end()) - Math.max(start, range.start());
      }
      if (range.end() > end) {
        byStart.put(end, new Range<>(end, range.end(), range.value()));
      }
      if (range.start() < start) {
        byStart.put(range.start(), new Range<>(range.start(), start, range.value()));
        break;
      }
      byStart.remove(range.start());
      range = range.start() == start ? null : floor(range.start());
    }
    return displaced;
  }
}
