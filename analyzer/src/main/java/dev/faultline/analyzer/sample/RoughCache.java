package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.replay.Skim;
import dev.faultline.analyzer.sample.LineTouch.Outcome;
import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.TagArray;

/** A thread's private caches, as far as its touches show them. */
final class RoughCache {
  private static final int WAYS = 8;

  /** The lines that it holds. Other threads' writes leave it less than full. */
  private int held;

  private final TagArray tags;
  private final int[] regions;
  private final boolean[] written;

  RoughCache(int lines) {
    int sets = Math.max(1, Integer.highestOneBit(lines / WAYS));
    tags = new TagArray(new CacheGeometry(sets, WAYS, Skim.LINE_BYTES));
    regions = new int[tags.slots()];
    written = new boolean[tags.slots()];
  }

  /**
   * Sets what the touch does here, and tells whether the thread had written the line and kept it to
   * itself.
   */
  boolean use(LineTouch touch) {
    int slot = tags.find(touch.line);
    if (slot == TagArray.ABSENT) {
      slot = tags.victim(touch.line);
      touch.evicted = tags.line(slot);
      touch.spills = (touch.evicted & Skim.NOT_DATA) == 0 && regions[slot] == touch.region;
      touch.writesBack = written[slot];
      touch.outcome = Outcome.MISS;
      held += touch.evicted == TagArray.NO_LINE ? 1 : 0;
      written[slot] = false;
      tags.fill(slot, touch.line);
    } else {
      touch.spills = false;
      touch.writesBack = false;
      touch.outcome = regions[slot] == touch.region ? Outcome.HIT : Outcome.RENEWED;
      tags.touch(slot);
    }
    boolean wasOwn = written[slot];
    regions[slot] = touch.region;
    written[slot] |= touch.written != 0;
    return wasOwn;
  }

  /** Shows it another thread's touch, and tells whether that takes anything from it. */
  boolean snoop(LineTouch touch) {
    int slot = tags.find(touch.line);
    if (slot == TagArray.ABSENT) {
      return false;
    }
    boolean loses = written[slot] || touch.written != 0;
    written[slot] = false;
    if (touch.written != 0) {
      tags.remove(slot);
      held--;
    }
    return loses;
  }

  double fullness() {
    return (double) held / tags.slots();
  }
}
