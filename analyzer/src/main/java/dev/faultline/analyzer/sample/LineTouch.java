package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.replay.Skim;
import dev.faultline.models.machine.cache.TagArray;

/** A touch of a {@link Skim}, with who made it and what it did to their caches. It is reused. */
final class LineTouch {
  /** What a core's private caches made of it. */
  enum Outcome {
    HIT,
    /** A hit, but the first of its region. */
    RENEWED,
    /** A hit, on a line that a context switch has spilled. */
    RELOADED,
    MISS
  }

  /** Stands for the thread, and goes to a later one when that ends. */
  int slot;

  int core;

  /** The number of the slot's region. */
  int region;

  /** Whether it is a context switch from a thread that is amid a region. */
  boolean interrupts;

  long line;

  /** The bytes that it read before it wrote them. */
  long read;

  long written;
  boolean splitsWord;

  /**
   * Whether it writes bytes that its region had not written. Only a {@link History} can deny it.
   */
  boolean writesAnew = true;

  // The rest is set by RoughCaches.
  Outcome outcome = Outcome.HIT;

  /** Whether it hit a line that metadata in the caches would have crowded out. */
  boolean isCrowdedOut;

  /** How many more lines it would have fetched with such metadata. */
  int metadataMisses;

  /** Whether its stint had written the line, which has stayed since. */
  boolean writesAgain;

  /** Whether it took the line, or the right to write it, from another core. */
  boolean takes;

  /** How many of its bytes the thread had not been granted. */
  int ungranted;

  /** The line that had to leave for it, if that was written back. */
  long writtenBack = TagArray.NO_LINE;

  /** The lines that a long region, which ended just before it, had in the caches. */
  final LongArrayList committed = new LongArrayList();

  /** The lines that had to leave with the bits of an open region. */
  final LongArrayList spilled = new LongArrayList();
}
