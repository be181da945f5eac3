package dev.faultline.models.schemes.arc;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.region.RegionPage;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Each line's shared version, and the private copies that a new version leaves behind. */
final class SharedVersions {
  private static final class Page {
    final int[] versions = new int[RegionPage.LINES];
    final @Nullable Copy[] copies = new Copy[RegionPage.LINES];
  }

  private final int lineShift;
  private final ByteSets sets;
  private final PageTable<Page> pages;
  private final PageTable.RangeVisitor<Page> forgetter = this::forget;

  SharedVersions(int lineShift, ByteSets sets) {
    this.lineShift = lineShift;
    this.sets = sets;
    pages = new PageTable<>(lineShift + RegionPage.SHIFT, address -> new Page());
  }

  int of(long line) {
    return page(line).versions[RegionPage.index(line)];
  }

  boolean isCurrent(Copy copy) {
    return copy.version == of(copy.line);
  }

  /** Makes a new version of the copy's writes. A copy that was current stays so. */
  void publish(Copy copy) {
    Page page = page(copy.line);
    int index = RegionPage.index(copy.line);
    copy.version += copy.version == page.versions[index] ? 1 : 0;
    page.versions[index]++;
    for (Copy other = page.copies[index]; other != null; other = other.next) {
      if (other != copy) {
        other.changes = sets.union(other.changes, copy.writes);
      }
    }
  }

  /** The copy whose write-back is deferred, if there is one. */
  @Nullable Copy owner(long line) {
    Copy copy = page(line).copies[RegionPage.index(line)];
    while (copy != null && !copy.deferred) {
      copy = copy.next;
    }
    return copy;
  }

  void add(Copy copy) {
    Page page = page(copy.line);
    int index = RegionPage.index(copy.line);
    copy.version = page.versions[index];
    copy.next = page.copies[index];
    page.copies[index] = copy;
  }

  /** Takes the copy out of its core's caches too. */
  void remove(Copy copy) {
    Page page = page(copy.line);
    int index = RegionPage.index(copy.line);
    Copy before = Objects.requireNonNull(page.copies[index]);
    if (before == copy) {
      page.copies[index] = copy.next;
    } else {
      while (before.next != copy) {
        before = Objects.requireNonNull(before.next);
      }
      before.next = copy.next;
    }
    copy.caches.remove(copy);
  }

  /** Clears a range's bits in every copy. */
  void forget(long address, long length) {
    pages.visit(address, length, forgetter);
  }

  private boolean forget(Page page, int from, int to) {
    for (int index = from >>> lineShift; index <= (to - 1) >>> lineShift; index++) {
      for (Copy copy = page.copies[index]; copy != null; copy = copy.next) {
        long bytes = ByteMasks.between((long) index << lineShift, 1 << lineShift, from, to - 1);
        copy.reads = sets.without(copy.reads, bytes);
        copy.writes = sets.without(copy.writes, bytes);
        copy.changes = sets.without(copy.changes, bytes);
      }
    }
    return true;
  }

  private Page page(long line) {
    return pages.get(line << lineShift);
  }
}
