package dev.faultline.models.filter;

import dev.faultline.models.machine.cache.CacheGeometry;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What watchers need to know of lines that are not contended.
 *
 * @param cache the private LRU cache whose misses and replacements they follow, with each region's
 *     first read and first write of a line in it
 * @param sharedBytes whether they need first reads and writes of bytes in lines that change hands
 * @param repeats whether they need {@link AccessTotals#repeats}
 * @param otherLockOrders whether they doubt the order of locks. A line is then contended if only
 *     locks order its uses, and a lock's holder sends every access to a line that changes hands.
 */
public record FilterNeeds(
    @Nullable CacheGeometry cache, boolean sharedBytes, boolean repeats, boolean otherLockOrders) {
  public static final FilterNeeds NOTHING = new FilterNeeds(null, false, false);

  /** A trace with more threads is not filtered. */
  public static final int MAX_THREADS = 256;

  public FilterNeeds(@Nullable CacheGeometry cache, boolean sharedBytes, boolean repeats) {
    this(cache, sharedBytes, repeats, false);
  }

  /** The needs of both, unless they follow different caches. */
  public Optional<FilterNeeds> and(FilterNeeds other) {
    if (cache != null && other.cache != null && !cache.equals(other.cache)) {
      return Optional.empty();
    }
    return Optional.of(
        new FilterNeeds(
            cache == null ? other.cache : cache,
            sharedBytes || other.sharedBytes,
            repeats || other.repeats,
            otherLockOrders || other.otherLockOrders));
  }
}
