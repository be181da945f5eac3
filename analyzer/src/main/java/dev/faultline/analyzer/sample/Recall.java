package dev.faultline.analyzer.sample;

import static dev.faultline.analyzer.sample.LineTouch.LINE_BYTES;
import static dev.faultline.analyzer.sample.LineTouch.LINE_SHIFT;
import static dev.faultline.analyzer.sample.LineTouch.NOT_DATA;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.replay.Excerpt;
import dev.faultline.analyzer.replay.Prologue;
import dev.faultline.models.Scheme;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.hierarchy.RecentLines;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongPredicate;

/**
 * What a sample's models are told of the run before it: a prologue, and the lines of the shared
 * cache. Loading those directly is much cheaper than repeating their accesses.
 */
final class Recall implements Excerpt.Past {
  private static final int DIRTY = 1;
  private static final int SPILLED = 2;
  private static final int FLAG_BITS = 2;

  private record Needs(int privateLines, Recollection kept) {}

  private final PastUses uses;
  private final Map<Needs, Prologue> prologues = new ConcurrentHashMap<>();

  /** The latest first, each above its flags. */
  private final LongArrayList sharedLines = new LongArrayList();

  /** The history must have come up to the counted part. */
  Recall(PastUses uses, History history, LongPredicate wasSpilled, int capacity) {
    this.uses = uses;
    UseOrder order = history.order;
    List<History.Page> marked = new ArrayList<>();
    int wanted = CacheSizes.enoughToFill(capacity);
    for (int place = order.size() - 1; place >= 0 && sharedLines.size() < wanted; place--) {
      LastUses last = order.usesAt(place);
      if (last != null) {
        long line = (last.page.firstLine & ~NOT_DATA) + order.indexAt(place);
        History.Page page =
            (last.page.firstLine & NOT_DATA) == 0 ? last.page : history.pageOf(line);
        if (((page.cached >>> line) & 1) == 0) {
          sharedLines.add(line);
          marked.add(page);
        }
        page.cached |= 1L << line;
        page.dirty |= last.isWrite ? 1L << line : 0;
      }
    }
    for (int i = 0; i < sharedLines.size(); i++) {
      long line = sharedLines.get(i);
      long flags =
          ((marked.get(i).dirty >>> line) & 1) * DIRTY + (wasSpilled.test(line) ? SPILLED : 0);
      sharedLines.set(i, (line << FLAG_BITS) | flags);
    }
    for (History.Page page : marked) {
      page.cached = 0;
      page.dirty = 0;
    }
  }

  @Override
  public Prologue prologueFor(Scheme model) {
    Recollection kept =
        model instanceof Multicore timed ? timed.recollection() : Recollection.EVERYTHING;
    return prologues.computeIfAbsent(
        new Needs(CacheSizes.of(model).privateLines(), kept),
        needs -> uses.prologue(needs.privateLines, needs.kept));
  }

  @Override
  public void fillSharedCache(Scheme model) {
    if (model instanceof Multicore timed && timed.machine().shared() != null) {
      int count =
          Math.min(sharedLines.size(), CacheSizes.enoughToFill(CacheSizes.of(model).sharedLines()));
      timed.preload(visitor -> visit(count, timed.machine().lineShift(), visitor));
    }
  }

  private void visit(int count, int shift, RecentLines.Visitor visitor) {
    // A line of more than 64 bytes would come once for each of its parts.
    LongHashSet seen = shift > LINE_SHIFT ? new LongHashSet() : null;
    for (int i = 0; i < count; i++) {
      long entry = sharedLines.get(i);
      long address = entry >>> FLAG_BITS << LINE_SHIFT;
      for (long line = address >>> shift; line <= (address + LINE_BYTES - 1) >>> shift; line++) {
        if (seen == null || seen.add(line)) {
          visitor.visit(line, (entry & DIRTY) != 0, (entry & SPILLED) != 0);
        }
      }
    }
  }
}
