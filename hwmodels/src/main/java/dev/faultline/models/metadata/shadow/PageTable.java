package dev.faultline.models.metadata.shadow;

import com.carrotsearch.hppc.LongObjectHashMap;
import java.util.Arrays;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Sparse shadow memory: an object for each touched page of a 64-bit address space. Addresses are
 * unsigned.
 *
 * <p>A direct-mapped cache answers most look-ups. Behind it, pages hang in directories that are
 * both hashed and sorted, so a visit of a range costs what was touched, however long the range.
 */
public final class PageTable<P> {
  /** Sees the part of a range that lies in one page. */
  @FunctionalInterface
  public interface RangeVisitor<P> {
    /**
     * Visits the bytes from offset {@code from} up to offset {@code to}.
     *
     * @return whether the table keeps the page
     */
    boolean visit(P page, int from, int to);
  }

  private static final int CACHED = 4096;
  private static final int DIRECTORY_SHIFT = 7;
  private static final int DIRECTORY_PAGES = 1 << DIRECTORY_SHIFT;
  private static final int FEW_DIRECTORIES = 8;
  private static final long NO_PAGE = -1;

  private final int pageShift;
  private final LongFunction<P> factory;
  private final long[] cachedNumbers = new long[CACHED];
  private final Object[] cachedPages = new Object[CACHED];
  private final LongObjectHashMap<@Nullable Object[]> directories = new LongObjectHashMap<>();
  private final NavigableSet<Long> directoryNumbers = new TreeSet<>();
  private long size;

  /**
   * Makes an empty table.
   *
   * @param pageShift the binary logarithm of the page size, from 1 to 30
   * @param factory makes a page, given the address of its first byte
   */
  public PageTable(int pageShift, LongFunction<P> factory) {
    this.pageShift = pageShift;
    this.factory = factory;
    Arrays.fill(cachedNumbers, NO_PAGE);
  }

  /** The page that holds the address, made now if need be. */
  public P get(long address) {
    long number = address >>> pageShift;
    int entry = entry(number);
    return cachedNumbers[entry] == number ? cast(cachedPages[entry]) : loadOrMake(number);
  }

  /** The page that holds the address, if there is one. */
  public @Nullable P find(long address) {
    long number = address >>> pageShift;
    int entry = entry(number);
    return cachedNumbers[entry] == number ? cast(cachedPages[entry]) : load(number);
  }

  /** How many pages there are. */
  public long size() {
    return size;
  }

  /** Visits the pages that overlap a range, in ascending order. The visitor must add no page. */
  public void visit(long address, long length, RangeVisitor<P> visitor) {
    if (length == 0) {
      return;
    }
    long end = address + length - 1;
    long last = Long.compareUnsigned(end, address) < 0 ? -1 : end;
    long firstDirectory = address >>> pageShift >>> DIRECTORY_SHIFT;
    long lastDirectory = last >>> pageShift >>> DIRECTORY_SHIFT;
    if (lastDirectory - firstDirectory < FEW_DIRECTORIES) {
      for (long number = firstDirectory; number <= lastDirectory; number++) {
        visitDirectory(number, address, last, visitor);
      }
    } else {
      for (long number : directoryNumbers.subSet(firstDirectory, true, lastDirectory, true)) {
        visitDirectory(number, address, last, visitor);
      }
    }
  }

  /** Gives every page, in ascending order. */
  public void forEach(Consumer<P> action) {
    for (long number : directoryNumbers) {
      for (Object page : directories.get(number)) {
        if (page != null) {
          action.accept(cast(page));
        }
      }
    }
  }

  public void clear() {
    Arrays.fill(cachedNumbers, NO_PAGE);
    Arrays.fill(cachedPages, null);
    directories.clear();
    directoryNumbers.clear();
    size = 0;
  }

  private void visitDirectory(long directory, long first, long last, RangeVisitor<P> visitor) {
    @Nullable Object[] pages = directories.get(directory);
    if (pages == null) {
      return;
    }
    long firstPage = first >>> pageShift;
    long lastPage = last >>> pageShift;
    int offsetMask = (1 << pageShift) - 1;
    long base = directory << DIRECTORY_SHIFT;
    long stop = Math.min(lastPage, base + DIRECTORY_PAGES - 1);
    for (long number = Math.max(firstPage, base); number <= stop; number++) {
      Object page = pages[(int) (number - base)];
      if (page == null) {
        continue;
      }
      int from = number == firstPage ? (int) first & offsetMask : 0;
      int to = 1 + (number == lastPage ? (int) last & offsetMask : offsetMask);
      if (!visitor.visit(cast(page), from, to)) {
        pages[(int) (number - base)] = null;
        cachedNumbers[entry(number)] = NO_PAGE;
        size--;
      }
    }
  }

  private @Nullable P load(long number) {
    @Nullable Object[] pages = directories.get(number >>> DIRECTORY_SHIFT);
    Object page = pages == null ? null : pages[(int) number & (DIRECTORY_PAGES - 1)];
    return page == null ? null : cache(number, cast(page));
  }

  private P loadOrMake(long number) {
    P page = load(number);
    if (page != null) {
      return page;
    }
    long directory = number >>> DIRECTORY_SHIFT;
    @Nullable Object[] pages = directories.get(directory);
    if (pages == null) {
      pages = new Object[DIRECTORY_PAGES];
      directories.put(directory, pages);
      directoryNumbers.add(directory);
    }
    P made = factory.apply(number << pageShift);
    pages[(int) number & (DIRECTORY_PAGES - 1)] = made;
    size++;
    return cache(number, made);
  }

  private P cache(long number, P page) {
    int entry = entry(number);
    cachedNumbers[entry] = number;
    cachedPages[entry] = page;
    return page;
  }

  /** Mixes in higher bits, because stacks and arenas lie at multiples of a large power of two. */
  private static int entry(long number) {
    return (int) (number + (number >>> 11) * 331) & (CACHED - 1);
  }

  @SuppressWarnings("unchecked")
  private P cast(Object page) {
    return (P) page;
  }
}
