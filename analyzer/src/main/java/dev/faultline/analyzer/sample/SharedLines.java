package dev.faultline.analyzer.sample;

import static dev.faultline.models.machine.hierarchy.RecentLines.DIRTY;
import static dev.faultline.models.machine.hierarchy.RecentLines.REWRITTEN;
import static dev.faultline.models.machine.hierarchy.RecentLines.SPILLED;
import static dev.faultline.models.machine.hierarchy.RecentLines.SPLIT;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.replay.Skim;
import dev.faultline.models.machine.cache.TagArray;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A fully associative shared cache, whose LRU order is kept only roughly: each line has the
 * generation in which a core last fetched it or wrote it back.
 */
final class SharedLines {
  static final int NEVER = 0;

  // A line has the flags of RecentLines. It loses all but SPLIT when it leaves.
  static final int FLAG_BITS = 4;
  static final int FLAGS = (1 << FLAG_BITS) - 1;

  private static final int PAGE_SHIFT = 8;
  private static final int LINES_PER_GENERATION = 512;

  /** The generations that hold a given number of lines. */
  final class Latest {
    private final int capacity;
    private int oldest = NEVER + 1;
    private int lines;

    private Latest(int capacity) {
      this.capacity = capacity;
    }

    boolean include(int generation) {
      return generation >= oldest;
    }

    private void renewed(int generation) {
      lines += include(generation) ? 0 : 1;
      while (lines > capacity && oldest < sizes.size() - 1) {
        lines -= sizes.get(oldest++);
      }
    }
  }

  private static final class Page {
    final long firstLine;

    /** Each line's generation, above its flags. */
    final int[] entries = new int[1 << PAGE_SHIFT];

    /** The generation in which a core that also caches metadata would have fetched it last. */
    final int[] refetched = new int[1 << PAGE_SHIFT];

    int latest;

    Page(long firstLine) {
      this.firstLine = firstLine;
    }
  }

  @FunctionalInterface
  private interface Generations {
    int of(Page page, int index);
  }

  final Latest held;
  private final PageTable<Page> pages = new PageTable<>(PAGE_SHIFT, Page::new);
  private final List<Latest> followed = new ArrayList<>();

  /** The lines in each generation. */
  private final IntArrayList sizes = IntArrayList.from(0, 0);

  SharedLines(int capacity) {
    held = latest(capacity);
  }

  /** Call it before the first touch. */
  Latest latest(int lines) {
    Latest latest = new Latest(lines);
    followed.add(latest);
    return latest;
  }

  int generationOf(long line) {
    return pageOf(line).entries[indexOf(line)] >>> FLAG_BITS;
  }

  boolean isSpilled(long line) {
    return held.include(generationOf(line)) && (pageOf(line).entries[indexOf(line)] & SPILLED) != 0;
  }

  void add(LineTouch touch) {
    if (touch.outcome == LineTouch.Outcome.MISS) {
      renew(touch.line);
    } else if (touch.isCrowdedOut) {
      refetch(pageOf(touch.line), touch.line);
    }
    if (touch.writtenBack != TagArray.NO_LINE) {
      renew(touch.writtenBack);
    }
    for (int i = 0; i < touch.spilled.size(); i++) {
      long line = touch.spilled.get(i);
      pageOf(line).entries[indexOf(line)] |= SPILLED;
    }
    if (touch.written != 0) {
      int[] entries = pageOf(touch.line).entries;
      boolean isRewritten = (entries[indexOf(touch.line)] & DIRTY) != 0 && !touch.writesAgain;
      // Bytes that the region has written before keep their epoch, and so split nothing.
      entries[indexOf(touch.line)] |=
          DIRTY
              | (isRewritten ? REWRITTEN : 0)
              | (touch.splitsWord && touch.writesAnew ? SPLIT : 0);
    }
  }

  /** Whether a store has split one of its words, since its memory began a new life. */
  boolean isSplit(long line) {
    return (pageOf(line).entries[indexOf(line)] & SPLIT) != 0;
  }

  void forget(long firstLine, long lines) {
    pages.visit(
        firstLine,
        lines,
        (page, from, to) -> {
          for (int i = from; i < to; i++) {
            page.entries[i] &= ~SPLIT;
          }
          return true;
        });
  }

  /** Those lines, the latest first, each above its flags. */
  long[] list(Latest latest) {
    return list(latest, (page, index) -> page.entries[index] >>> FLAG_BITS);
  }

  /** The same, for cores that also cache metadata. */
  long[] listBesideMetadata(Latest latest) {
    return list(latest, (page, index) -> page.refetched[index]);
  }

  private long[] list(Latest latest, Generations generations) {
    LongArrayList[] byAge = new LongArrayList[sizes.size() - latest.oldest];
    Arrays.setAll(byAge, age -> new LongArrayList(sizes.get(sizes.size() - 1 - age)));
    pages.forEach(
        page -> {
          for (int i = 0; latest.include(page.latest) && i < page.entries.length; i++) {
            int generation = generations.of(page, i);
            if (latest.include(generation)) {
              byAge[sizes.size() - 1 - generation].add(
                  ((page.firstLine + i) << FLAG_BITS) | (page.entries[i] & FLAGS));
            }
          }
        });
    LongArrayList lines = new LongArrayList(latest.lines);
    for (LongArrayList ofOneAge : byAge) {
      lines.add(ofOneAge.buffer, 0, ofOneAge.size());
    }
    return lines.toArray();
  }

  private void renew(long line) {
    Page page = pageOf(line);
    int entry = page.entries[indexOf(line)];
    int earlier = entry >>> FLAG_BITS;
    if (sizes.get(sizes.size() - 1) == LINES_PER_GENERATION) {
      sizes.add(0);
    }
    refetch(page, line);
    page.entries[indexOf(line)] =
        (page.latest << FLAG_BITS) | (entry & (held.include(earlier) ? FLAGS : SPLIT));
    sizes.buffer[earlier]--;
    sizes.buffer[page.latest]++;
    for (int i = 0; i < followed.size(); i++) {
      followed.get(i).renewed(earlier);
    }
  }

  private void refetch(Page page, long line) {
    page.latest = sizes.size() - 1;
    page.refetched[indexOf(line)] = page.latest;
  }

  private Page pageOf(long line) {
    return pages.get(line & ~Skim.NOT_DATA);
  }

  private static int indexOf(long line) {
    return (int) line & ((1 << PAGE_SHIFT) - 1);
  }
}
