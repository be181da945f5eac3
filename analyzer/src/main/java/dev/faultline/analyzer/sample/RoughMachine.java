package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.sample.Counts.Kind;
import dev.faultline.analyzer.sample.LineTouch.Outcome;
import dev.faultline.models.machine.cache.TagArray;

/** Follows a run's touches through rough caches, and counts what they would cost. */
final class RoughMachine {

  /** About the share of the shared cache's lines that an AIM has entries for. */
  private static final int LINES_PER_NEAR_LINE = 8;

  private final RoughCaches caches;
  private final SharedLines shared;
  private final SharedLines.Latest near;
  private final SharedLines.Latest half;

  RoughMachine(CacheSizes sizes) {
    shared = new SharedLines(sizes.sharedLines());
    caches = new RoughCaches(sizes.privateLines(), shared);
    near = shared.latest(sizes.sharedLines() / LINES_PER_NEAR_LINE);
    half = shared.latest(sizes.sharedLines() / 2);
  }

  /**
   * Also tells the touch what it did to its core's caches, and gives its rough cycles.
   *
   * @param width about the size of its accesses
   */
  int add(LineTouch touch, int width, Counts counts) {
    caches.add(touch);
    Kind kind = kindOf(touch);
    counts.add(Kind.TOUCHES, 1);
    counts.add(kind, kind == Kind.TOUCHES ? 0 : 1);
    if (touch.outcome == Outcome.MISS || touch.outcome == Outcome.RELOADED) {
      counts.add(Kind.LOOKED_UP, shared.isSpilled(touch.line) ? 1 : 0);
      counts.add(Kind.WRITTEN_BACK, touch.writtenBack == TagArray.NO_LINE ? 0 : 1);
    }
    counts.add(Kind.SPILLED, touch.spilled.size());
    counts.add(Kind.METADATA_MISSES, touch.metadataMisses);
    counts.add(Kind.UNGRANTED, touch.ungranted == 0 ? 0 : Math.max(1, touch.ungranted / width));
    counts.add(Kind.SPLIT, touch.splitsWord && touch.outcome != Outcome.HIT ? 1 : 0);
    shared.add(touch);
    return kind.cycles;
  }

  void forget(long firstLine, long lines) {
    shared.forget(firstLine, lines);
  }

  private Kind kindOf(LineTouch touch) {
    if (touch.takes) {
      return touch.written == 0 ? Kind.CONSUMED : Kind.TAKEN;
    }
    return switch (touch.outcome) {
      case MISS -> kindOfMiss(touch.line);
      case RELOADED -> Kind.RELOADED;
      case RENEWED -> Kind.RENEWED;
      case HIT -> Kind.TOUCHES;
    };
  }

  private Kind kindOfMiss(long line) {
    int generation = shared.generationOf(line);
    if (!shared.held.include(generation)) {
      return generation == SharedLines.NEVER ? Kind.COLD : Kind.FAR;
    }
    return near.include(generation)
        ? Kind.NEAR
        : half.include(generation) ? Kind.MISSED : Kind.DEEP;
  }
}
