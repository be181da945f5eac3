package dev.faultline.analyzer.sample;

import static dev.faultline.analyzer.replay.Skim.LINE_BYTES;
import static dev.faultline.analyzer.replay.Skim.LINE_SHIFT;
import static dev.faultline.analyzer.sample.SharedLines.FLAG_BITS;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.replay.Excerpt;
import dev.faultline.analyzer.replay.Prologue;
import dev.faultline.analyzer.sample.PastUses.Resident;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.Recollection;
import dev.faultline.models.machine.core.Residence;
import dev.faultline.models.machine.hierarchy.RecentLines;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongConsumer;

/**
 * What a sample's models are told of the run before it: a prologue, and the lines of the shared
 * cache. Loading those directly is much cheaper than repeating their accesses.
 */
final class Recall implements Excerpt.Past {

  private record Needs(int privateLines, Recollection kept, Residence residence) {}

  /** By the lines of a core's caches. */
  private final NavigableMap<Integer, PastUses> uses;

  private final Stragglers.Needless needless;
  private final Map<Needs, Prologue> prologues = new ConcurrentHashMap<>();

  /** The latest first, each above its flags. */
  private final long[] sharedLines;

  private final long[] sharedBesideMetadata;

  private final long[] moved;
  private final long[] movedOrRenewed;

  /** The history must have come up to the counted part. */
  Recall(NavigableMap<Integer, PastUses> uses, History history, Stragglers.Needless needless) {
    this.needless = needless;
    this.uses = uses;
    sharedLines = history.shared.list(history.recalled);
    sharedBesideMetadata = history.shared.listBesideMetadata(history.recalled);
    moved = history.moved.latestFirst();
    movedOrRenewed = history.movedOrRenewed.latestFirst();
  }

  @Override
  public Prologue prologueFor(Scheme model) {
    int lines = CacheSizes.of(model).privateLines();
    Needs needs = new Needs(lines, Recollection.EVERYTHING, Residence.PLAIN);
    if (model instanceof Multicore timed) {
      needs = new Needs(lines, timed.recollection(), timed.residence());
      timed.expectPreload();
    }
    return prologues.computeIfAbsent(
        needs, own -> PrologueWriter.of(usesFor(lines), own.kept, own.residence));
  }

  @Override
  public void evict(Scheme model, int core, long address) {
    if (model instanceof Multicore timed) {
      int shift = timed.machine().lineShift();
      long touched = address >>> LINE_SHIFT;
      for (long line = first(touched, shift); line <= last(touched, shift); line++) {
        timed.evict(core, line);
      }
    }
  }

  @Override
  public void restoreLineStates(Scheme model, ModelThread thread) {
    Resident resident = usesFor(CacheSizes.of(model).privateLines()).residents.get(thread.id());
    if (resident != null && model instanceof Multicore timed) {
      int shift = timed.machine().lineShift();
      long bytes = ByteMasks.of(0, Math.min(LINE_BYTES, 1 << shift));
      for (CachedLine cached : resident.lines()) {
        for (long line = first(cached.line(), shift); line <= last(cached.line(), shift); line++) {
          long start = line << shift;
          timed.preloadGrants(
              thread,
              line,
              (cached.readable() >>> start) & bytes,
              (cached.writable() >>> start) & bytes);
          timed.preloadDoubt(thread, line, cached.age() >= resident.doubtfulAge());
        }
      }
    }
  }

  @Override
  public void fillSharedCache(Scheme model) {
    if (model instanceof Multicore timed && timed.machine().shared() != null) {
      boolean isCrowded = timed.residence() == Residence.BESIDE_METADATA;
      long[] lines = isCrowded ? sharedBesideMetadata : sharedLines;
      int room = CacheSizes.of(model).sharedLines() / (isCrowded ? 2 : 1);
      int count = Math.min(lines.length, CacheSizes.enoughToFill(room));
      timed.preload(new InLinesOf(timed.machine().lineShift(), lines, count));
    }
  }

  @Override
  public void discountStraggling(Scheme model, double cycles) {
    if (model instanceof Multicore timed) {
      double share = timed.looksUpInMemory() ? needless.withLookUps() : needless.usually();
      timed.discount(Math.round(share * cycles));
    }
  }

  /** A model that is not timed gets the nearest size that was followed. */
  private PastUses usesFor(int privateLines) {
    return Objects.requireNonNullElse(uses.ceilingEntry(privateLines), uses.lastEntry()).getValue();
  }

  /** The first of a machine's lines that hold a line of 64 bytes. */
  private static long first(long touched, int shift) {
    return touched << LINE_SHIFT >>> shift;
  }

  private static long last(long touched, int shift) {
    return ((touched << LINE_SHIFT) + LINE_BYTES - 1) >>> shift;
  }

  /** The latest lines, in the size that a machine has. */
  private final class InLinesOf implements RecentLines {
    private final int shift;
    private final long[] entries;
    private final int count;

    InLinesOf(int shift, long[] entries, int count) {
      this.entries = entries;
      this.shift = shift;
      this.count = count;
    }

    @Override
    public void forEach(Visitor visitor) {
      // A line of more than 64 bytes would come once for each of its parts.
      LongHashSet seen = shift > LINE_SHIFT ? new LongHashSet() : null;
      for (int i = 0; i < count; i++) {
        long entry = entries[i];
        long touched = entry >>> FLAG_BITS;
        for (long line = first(touched, shift); line <= last(touched, shift); line++) {
          if (seen == null || seen.add(line)) {
            visitor.visit(line, (int) entry & SharedLines.FLAGS);
          }
        }
      }
    }

    @Override
    public void forEachMoved(boolean orRenewed, LongConsumer visitor) {
      for (long touched : orRenewed ? movedOrRenewed : moved) {
        for (long line = first(touched, shift); line <= last(touched, shift); line++) {
          visitor.accept(line);
        }
      }
    }
  }
}
