package dev.faultline.analyzer.sample;

import java.util.List;

/** Cheap counts of a piece of the run, which tell what a replay of it would cost. */
final class Counts {
  /** Those that {@link #isMessage} stand for traffic of about the same size each. */
  enum Kind {
    CYCLES(false),
    ACCESSES(false),
    TOUCHES(false),
    REGIONS(true),
    /** The lines that those regions had in their caches as they ended. */
    ENDED_LINES(true),
    /** Touches of a line that nobody had used. */
    COLD(true),
    /** Those that would miss in the shared cache. */
    FAR(true),
    /** Reads of what another thread has written since. */
    CONSUMED(true),
    /** Writes of what another thread has used since. */
    TAKEN(true),
    /** Other touches that would miss in the private caches. */
    MISSED(true),
    /** Those that would hit, on a line that an earlier region fetched. */
    RENEWED(true),
    /** Lines that would leave the private caches with the bits of an open region. */
    SPILLED(true),
    WRITTEN_BACK(true);

    final boolean isMessage;

    Kind(boolean isMessage) {
      this.isMessage = isMessage;
    }
  }

  /** The touches that would leave a core. */
  static final List<Kind> MISSES =
      List.of(Kind.COLD, Kind.FAR, Kind.CONSUMED, Kind.TAKEN, Kind.MISSED);

  private static final int KINDS = Kind.values().length;

  private final long[] values = new long[KINDS];

  @SuppressWarnings("EnumOrdinal") // It only indexes the values.
  void add(Kind kind, long amount) {
    values[kind.ordinal()] += amount;
  }

  @SuppressWarnings("EnumOrdinal")
  long get(Kind kind) {
    return values[kind.ordinal()];
  }
}
