package dev.faultline.analyzer.sample;

import static dev.faultline.analyzer.replay.Skim.LINE_BYTES;
import static dev.faultline.analyzer.replay.Skim.LINE_SHIFT;
import static dev.faultline.analyzer.sample.SharedLines.DIRTY;
import static dev.faultline.analyzer.sample.SharedLines.FLAG_BITS;
import static dev.faultline.analyzer.sample.SharedLines.SPILLED;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.replay.Excerpt;
import dev.faultline.analyzer.replay.Prologue;
import dev.faultline.models.Scheme;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.hierarchy.RecentLines;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;

/**
 * What a sample's models are told of the run before it: a prologue, and the lines of the shared
 * cache. Loading those directly is much cheaper than repeating their accesses.
 */
final class Recall implements Excerpt.Past {

  private record Needs(int privateLines, Recollection kept) {}

  private final PastUses uses;
  private final double needlessShare;
  private final Map<Needs, Prologue> prologues = new ConcurrentHashMap<>();

  /** The latest first, each above its flags. */
  private final long[] sharedLines;

  private final long[] moved;
  private final long[] movedOrRenewed;

  /** The history must have come up to the counted part. */
  Recall(PastUses uses, History history, double needlessShare) {
    this.needlessShare = needlessShare;
    this.uses = uses;
    sharedLines = history.sharedLines();
    moved = history.moved.latestFirst();
    movedOrRenewed = history.movedOrRenewed.latestFirst();
  }

  @Override
  public Prologue prologueFor(Scheme model) {
    Recollection kept = Recollection.EVERYTHING;
    if (model instanceof Multicore timed) {
      kept = timed.recollection();
      timed.expectPreload();
    }
    return prologues.computeIfAbsent(
        new Needs(CacheSizes.of(model).privateLines(), kept),
        needs -> uses.prologue(needs.privateLines, needs.kept));
  }

  @Override
  public void fillSharedCache(Scheme model) {
    if (model instanceof Multicore timed && timed.machine().shared() != null) {
      int count =
          Math.min(sharedLines.length, CacheSizes.enoughToFill(CacheSizes.of(model).sharedLines()));
      timed.preload(new InLinesOf(timed.machine().lineShift(), count));
    }
  }

  @Override
  public void discountStraggling(Scheme model, double cycles) {
    if (model instanceof Multicore timed) {
      timed.discount(Math.round(needlessShare * cycles));
    }
  }

  /** The latest lines, in the size that a machine has. */
  private final class InLinesOf implements RecentLines {
    private final int shift;
    private final int count;

    InLinesOf(int shift, int count) {
      this.shift = shift;
      this.count = count;
    }

    @Override
    public void forEach(Visitor visitor) {
      // A line of more than 64 bytes would come once for each of its parts.
      LongHashSet seen = shift > LINE_SHIFT ? new LongHashSet() : null;
      for (int i = 0; i < count; i++) {
        long entry = sharedLines[i];
        for (long line = first(entry >>> FLAG_BITS); line <= last(entry >>> FLAG_BITS); line++) {
          if (seen == null || seen.add(line)) {
            visitor.visit(line, (entry & DIRTY) != 0, (entry & SPILLED) != 0);
          }
        }
      }
    }

    @Override
    public void forEachMoved(boolean orRenewed, LongConsumer visitor) {
      for (long touched : orRenewed ? movedOrRenewed : moved) {
        for (long line = first(touched); line <= last(touched); line++) {
          visitor.accept(line);
        }
      }
    }

    private long first(long touched) {
      return touched << LINE_SHIFT >>> shift;
    }

    private long last(long touched) {
      return ((touched << LINE_SHIFT) + LINE_BYTES - 1) >>> shift;
    }
  }
}
