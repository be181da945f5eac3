package dev.faultline.models.metadata.region;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The pages of all active regions, by address and by thread. It recycles them. */
public final class RegionTable<P extends RegionPage<P>> {
  private static final class Chain<P> {
    @Nullable P first;
  }

  private static final int RECENT_BITS = 12;
  private static final int THREAD_SPREAD = 509;
  private static final int NOBODY = -1;

  /** Spares most look-ups the walk past the other regions' pages. */
  @SuppressWarnings("unchecked")
  private final @Nullable P[] recent = (P[]) new RegionPage<?>[1 << RECENT_BITS];

  private final int lineShift;
  private final Supplier<P> factory;
  private final PageTable<Chain<P>> chains;
  private final PageTable.RangeVisitor<Chain<P>> forgetter = this::forget;
  private final IntObjectHashMap<List<P>> byThread = new IntObjectHashMap<>();
  private final ArrayDeque<P> spare = new ArrayDeque<>();

  public RegionTable(int lineShift, Supplier<P> factory) {
    this.lineShift = lineShift;
    this.factory = factory;
    chains = new PageTable<>(lineShift + RegionPage.SHIFT, address -> new Chain<>());
  }

  /** Some region's page for the line. {@link RegionPage#next} leads to the others'. */
  public @Nullable P first(long line) {
    return chains.get(line << lineShift).first;
  }

  public @Nullable P find(int thread, long line) {
    P page = first(line);
    while (page != null && page.thread != thread) {
      page = page.next;
    }
    return page;
  }

  /** The thread's page for the line, made now if need be. */
  public P get(int thread, long line) {
    long number = line >>> RegionPage.SHIFT;
    int entry =
        ((int) (number + (number >>> RECENT_BITS)) + thread * THREAD_SPREAD) & (recent.length - 1);
    P page = recent[entry];
    if (page == null || page.number != number || page.thread != thread) {
      page = findOrMake(thread, line);
      recent[entry] = page;
    }
    return page;
  }

  private P findOrMake(int thread, long line) {
    P page = find(thread, line);
    if (page == null) {
      page = spare.isEmpty() ? factory.get() : spare.pop();
      Chain<P> chain = chains.get(line << lineShift);
      page.thread = thread;
      page.number = line >>> RegionPage.SHIFT;
      page.next = chain.first;
      chain.first = page;
      pagesOf(thread).add(page);
    }
    return page;
  }

  public List<P> pagesOf(int thread) {
    List<P> pages = byThread.get(thread);
    if (pages == null) {
      pages = new ArrayList<>();
      byThread.put(thread, pages);
    }
    return pages;
  }

  public void forEach(Consumer<P> action) {
    for (var pages : byThread.values()) {
      pages.value.forEach(action);
    }
  }

  /** Drops all of a thread's pages. */
  public void endRegion(int thread) {
    List<P> pages = pagesOf(thread);
    for (int i = 0; i < pages.size(); i++) {
      P page = pages.get(i);
      unlink(page);
      page.clear();
      page.thread = NOBODY;
      spare.push(page);
    }
    pages.clear();
  }

  public void threadEnded(int thread) {
    endRegion(thread);
    byThread.remove(thread);
  }

  /** Drops every region's notes on a range of bytes. */
  public void forget(long address, long length) {
    chains.visit(address, length, forgetter);
  }

  private boolean forget(Chain<P> chain, int from, int to) {
    int firstLine = from >>> lineShift;
    long range = ByteMasks.of(firstLine, ((to - 1) >>> lineShift) - firstLine + 1);
    for (P page = chain.first; page != null; page = page.next) {
      for (long rest = page.lines() & range; rest != 0; rest &= rest - 1) {
        long start = (long) Long.numberOfTrailingZeros(rest) << lineShift;
        page.forget(page.lowest(rest), ByteMasks.between(start, 1 << lineShift, from, to - 1));
      }
    }
    return chain.first != null;
  }

  private void unlink(P page) {
    Chain<P> chain = chains.get(page.number << RegionPage.SHIFT << lineShift);
    if (chain.first == page) {
      chain.first = page.next;
      return;
    }
    P before = Objects.requireNonNull(chain.first);
    while (before.next != page) {
      before = Objects.requireNonNull(before.next);
    }
    before.next = page.next;
  }
}
