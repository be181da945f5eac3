package dev.faultline.analyzer.sample;

import dev.faultline.models.machine.cache.CacheGeometry;
import dev.faultline.models.machine.cache.TagArray;

/** A thread's private caches, as far as its touches show them. */
final class RoughCache {
  private static final int WAYS = 8;

  /** What {@link #use} found. */
  enum Outcome {
    HIT,
    /** A hit, but the first of its region. */
    RENEWED,
    MISS
  }

  /** After a miss: the line that had to leave though the same region had used it, or else none. */
  long spilled;

  /** After a miss: whether the line that left had been written. */
  boolean wroteBack;

  private final TagArray tags;
  private final int[] regions;
  private final boolean[] written;

  RoughCache(int lines) {
    int sets = Math.max(1, Integer.highestOneBit(lines / WAYS));
    tags = new TagArray(new CacheGeometry(sets, WAYS, LineTouch.LINE_BYTES));
    regions = new int[tags.slots()];
    written = new boolean[tags.slots()];
  }

  Outcome use(LineTouch touch) {
    int slot = tags.find(touch.line);
    Outcome outcome;
    if (slot == TagArray.ABSENT) {
      slot = tags.victim(touch.line);
      boolean hasBits =
          (tags.line(slot) & LineTouch.NOT_DATA) == 0 && regions[slot] == touch.region;
      spilled = hasBits ? tags.line(slot) : TagArray.NO_LINE;
      wroteBack = written[slot];
      written[slot] = false;
      outcome = Outcome.MISS;
    } else {
      outcome = regions[slot] == touch.region ? Outcome.HIT : Outcome.RENEWED;
    }
    tags.fill(slot, touch.line);
    regions[slot] = touch.region;
    written[slot] |= touch.written != 0;
    return outcome;
  }
}
