package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.replay.Skim;

/** A touch of a {@link Skim}, with who made it and what it did to their caches. It is reused. */
final class LineTouch {
  /** What a thread's private caches made of it. */
  enum Outcome {
    HIT,
    /** A hit, but the first of its region. */
    RENEWED,
    MISS
  }

  /** Stands for the thread, and goes to a later one when that ends. */
  int slot;

  /** The number of the slot's region. */
  int region;

  long line;

  /** The bytes that it read before it wrote them. */
  long read;

  long written;
  boolean splitsWord;
  Outcome outcome = Outcome.HIT;

  /** The line that had to leave for it, if that was written back or spilled. */
  long evicted;

  boolean writesBack;

  /** Whether the same region had used that line. */
  boolean spills;
}
