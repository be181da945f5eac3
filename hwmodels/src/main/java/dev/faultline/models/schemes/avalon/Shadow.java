package dev.faultline.models.schemes.avalon;

import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.metadata.shadow.PageTable;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/** The lines that the program has touched, and the claims of the open regions on them. */
final class Shadow {
  private static final int PAGE_SHIFT = 12;
  private static final int PAGE_LINES = 1 << (PAGE_SHIFT - Line.SHIFT);

  private final PageTable<@Nullable Line[]> pages =
      new PageTable<>(PAGE_SHIFT, address -> new Line[PAGE_LINES]);
  private @Nullable Claim spare;

  @Nullable Line find(long number) {
    @Nullable Line[] page = pages.find(number << Line.SHIFT);
    return page == null ? null : page[(int) number & (PAGE_LINES - 1)];
  }

  /** The claim of the thread's region on a line. A new one holds no bytes. */
  Claim claim(RegionThread thread, long number) {
    Claim claim = thread.claims.find(number);
    return claim != null ? claim : newClaim(thread, number);
  }

  /** Gives up every claim of the thread's region. */
  void release(RegionThread thread) {
    for (Claim claim = thread.claims.oldest(); claim != null; claim = claim.nextOfRegion) {
      claim.line.written &= ~claim.written;
      if (claim.previousOfLine == null) {
        claim.line.claims = claim.nextOfLine;
      } else {
        claim.previousOfLine.nextOfLine = claim.nextOfLine;
      }
      if (claim.nextOfLine != null) {
        claim.nextOfLine.previousOfLine = claim.previousOfLine;
      }
    }
    spare = thread.claims.drainOnto(spare);
  }

  /** Erases the history of a range. The observer first sees each line's touched bytes in it. */
  void forget(long address, long length, ObjLongConsumer<Line> observer) {
    pages.visit(address, length, (page, from, to) -> forget(page, from, to, observer));
  }

  void forEachLine(Consumer<Line> action) {
    pages.forEach(
        page -> {
          for (Line line : page) {
            if (line != null) {
              action.accept(line);
            }
          }
        });
  }

  private Claim newClaim(RegionThread thread, long number) {
    @Nullable Line[] page = pages.get(number << Line.SHIFT);
    int index = (int) number & (PAGE_LINES - 1);
    Line line = page[index];
    if (line == null) {
      line = new Line();
      page[index] = line;
    }
    Claim claim = spare;
    if (claim == null) {
      claim = new Claim(line, thread);
    } else {
      spare = claim.nextOfRegion;
      claim.line = line;
      claim.owner = thread;
      claim.covered = 0;
      claim.written = 0;
      claim.previousOfLine = null;
      claim.eraseAll();
    }
    claim.number = number;
    claim.nextOfLine = line.claims;
    if (line.claims != null) {
      line.claims.previousOfLine = claim;
    }
    line.claims = claim;
    thread.claims.add(claim);
    return claim;
  }

  /** Returns whether the page must stay: it is only partly forgotten, or claims point into it. */
  private static boolean forget(
      @Nullable Line[] page, int from, int to, ObjLongConsumer<Line> observer) {
    boolean needed = to - from < 1 << PAGE_SHIFT;
    for (int index = from >> Line.SHIFT; index <= (to - 1) >> Line.SHIFT; index++) {
      Line line = page[index];
      if (line != null) {
        long bytes = ByteMasks.between((long) index << Line.SHIFT, Line.BYTES, from, to - 1);
        if ((bytes & line.touched) != 0) {
          observer.accept(line, bytes & line.touched);
          erase(line, bytes);
        }
        needed |= line.claims != null;
      }
    }
    return needed;
  }

  private static void erase(Line line, long bytes) {
    for (Claim claim = line.claims; claim != null; claim = claim.nextOfLine) {
      claim.revoke(bytes);
      claim.erase(bytes);
    }
    MetadataWords.clear(line, bytes);
    line.touched &= ~bytes;
    line.variables &= ~bytes;
  }
}
