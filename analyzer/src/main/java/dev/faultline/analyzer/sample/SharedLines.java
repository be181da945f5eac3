package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.replay.Skim;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.ArrayList;
import java.util.List;

/**
 * A fully associative shared cache, whose LRU order is kept only roughly: each line has the
 * generation in which a core last fetched it or wrote it back.
 */
final class SharedLines {
  static final int NEVER = 0;

  // The flags of a line, which it loses when it leaves.
  static final int DIRTY = 1;
  static final int SPILLED = 2;
  static final int FLAG_BITS = 2;

  private static final int FLAGS = DIRTY | SPILLED;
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

    int latest;

    Page(long firstLine) {
      this.firstLine = firstLine;
    }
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
    }
    if (touch.writesBack) {
      renew(touch.evicted);
    }
    if (touch.spills) {
      pageOf(touch.evicted).entries[indexOf(touch.evicted)] |= SPILLED;
    }
    if (touch.written != 0) {
      pageOf(touch.line).entries[indexOf(touch.line)] |= DIRTY;
    }
  }

  /** Those lines, the latest first, each above its flags. */
  long[] list(Latest latest) {
    int[] next = new int[sizes.size() - latest.oldest];
    for (int age = 1; age < next.length; age++) {
      next[age] = next[age - 1] + sizes.get(sizes.size() - age);
    }
    long[] lines = new long[latest.lines];
    pages.forEach(
        page -> {
          for (int i = 0; latest.include(page.latest) && i < page.entries.length; i++) {
            int generation = page.entries[i] >>> FLAG_BITS;
            if (latest.include(generation)) {
              lines[next[sizes.size() - 1 - generation]++] =
                  ((page.firstLine + i) << FLAG_BITS) | (page.entries[i] & FLAGS);
            }
          }
        });
    return lines;
  }

  private void renew(long line) {
    Page page = pageOf(line);
    int entry = page.entries[indexOf(line)];
    int earlier = entry >>> FLAG_BITS;
    if (sizes.get(sizes.size() - 1) == LINES_PER_GENERATION) {
      sizes.add(0);
    }
    page.latest = sizes.size() - 1;
    page.entries[indexOf(line)] =
        (page.latest << FLAG_BITS) | (held.include(earlier) ? entry & FLAGS : 0);
    sizes.buffer[earlier]--;
    sizes.buffer[page.latest]++;
    for (int i = 0; i < followed.size(); i++) {
      followed.get(i).renewed(earlier);
    }
  }

  private Page pageOf(long line) {
    return pages.get(line & ~Skim.NOT_DATA);
  }

  private static int indexOf(long line) {
    return (int) line & ((1 << PAGE_SHIFT) - 1);
  }
}
