package dev.faultline.analyzer.sample;

import java.util.List;

/** Cheap counts of a piece of the run, which tell what a replay of it would cost. */
final class Counts {
  /** Those that {@link #isMessage} stand for traffic of about the same size each. */
  enum Kind {
    CYCLES(false, 0),
    /** The rough cycles beyond those of logical time. */
    DELAY(false, 0),
    // The most cycles that any core would lose to look-ups of spilled bits, to metadata in its
    // caches, and to the checks at its regions' ends. They tell a scheme's slowdown.
    LOOKUP_DELAY(false, 0),
    METADATA_DELAY(false, 0),
    COMMIT_DELAY(false, 0),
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
    /** Those that would hit, on a line that a context switch has spilled. */
    RELOADED(true, 40),
    /** The further misses of caches that also hold metadata. */
    METADATA_MISSES(true, 0),
    /** Accesses to bytes of a cached line that the thread had not been granted. */
    UNGRANTED(true, 0),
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

  static final List<Kind> SCHEME_DELAYS =
      List.of(Kind.LOOKUP_DELAY, Kind.METADATA_DELAY, Kind.COMMIT_DELAY);

  /** What a trip to memory takes beyond one to the shared cache. */
  private static final int MEMORY_CYCLES = Kind.FAR.cycles - Kind.NEAR.cycles;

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

  /** Adds what one core did in the piece. */
  void addCore(Counts core) {
    for (Kind kind : Kind.values()) {
      add(kind, core.get(kind));
    }

    raise(Kind.LOOKUP_DELAY, core.cycles(Kind.RELOADED) + core.lookUpCycles());
    raise(
        Kind.METADATA_DELAY,
        Kind.NEAR.cycles * core.get(Kind.METADATA_MISSES) + MEMORY_CYCLES * core.get(Kind.DEEP));
    raise(
        Kind.COMMIT_DELAY,
        core.cycles(Kind.REGIONS)
            + core.cycles(Kind.RENEWED)
            + MEMORY_CYCLES * (core.get(Kind.MISSED) + core.get(Kind.DEEP)));
  }

  /** What its look-ups add if they all go to memory. */
  long lookUpCycles() {
    return MEMORY_CYCLES * get(Kind.LOOKED_UP);
  }

  private long cycles(Kind kind) {
    return kind.cycles * get(kind);
  }

  private void raise(Kind kind, long least) {
    add(kind, Math.max(0, least - get(kind)));
  }
}
