package dev.faultline.analyzer.sample;

import java.util.List;

/** Cheap counts of a piece of the run, which tell what a replay of it would cost. */
final class Counts {
  /** Those that {@link #isMessage} stand for traffic of about the same size each. */
  enum Kind {
    CYCLES(false, 0),
    /** The rough cycles beyond those of logical time. */
    DELAY(false, 0),
    ACCESSES(false, 0),
    TOUCHES(false, 0),
    REGIONS(true, 50),
    /** The lines that those regions had in their caches as they ended. */
    ENDED_LINES(true, 0),
    /** Touches of a line that nobody had used. */
    COLD(true, 120),
    /** Those that would miss in the shared cache. */
    FAR(true, 120),
    /** Reads of what another thread has written since. */
    CONSUMED(true, 60),
    /** Writes of what another thread has used since. */
    TAKEN(true, 60),
    /** Other misses of the private caches, by how deep in the shared one their lines lie. */
    NEAR(true, 40),
    MISSED(true, 40),
    DEEP(true, 40),
    /** Misses of lines that had been spilled. */
    LOOKED_UP(true, 0),
    /** Those that would hit, on a line that an earlier region fetched. */
    RENEWED(true, 5),
    /** Lines that would leave the private caches with the bits of an open region. */
    SPILLED(true, 0),
    WRITTEN_BACK(true, 0),
    /** Touches that write a word in parts. */
    SPLIT(true, 0);

    final boolean isMessage;

    /** About what each one holds up its thread, under a scheme of middling cost. */
    final int cycles;

    Kind(boolean isMessage, int cycles) {
      this.isMessage = isMessage;
      this.cycles = cycles;
    }
  }

  /** The touches that would leave a core. */
  static final List<Kind> MISSES =
      List.of(Kind.COLD, Kind.FAR, Kind.CONSUMED, Kind.TAKEN, Kind.NEAR, Kind.MISSED, Kind.DEEP);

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
