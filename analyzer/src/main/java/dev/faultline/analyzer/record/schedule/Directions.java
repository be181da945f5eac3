package dev.faultline.analyzer.record.schedule;

import dev.faultline.analyzer.record.ring.Protocol;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the recorder is told about one run's schedule. With nothing set, it takes the usual one. */
public final class Directions {
  /**
   * Keeps a thread at a site until another has run the partner, or until no other can run.
   *
   * @param passes how many visits to let through first
   * @param flags of protocol.h: whether it takes every thread, only once they are past the site,
   *     and whether one goes on at once after the partner
   */
  public record Hold(long site, long partner, long passes, int flags) {}

  /** The sites of a race. */
  public record Pair(long first, long second) {}

  /** The point at which gdb takes over. */
  public record Stop(int thread, long site, long visit) {}

  private static final long PATIENCE_MILLIS = 10_000;

  /** As an {@link Itinerary}'s. */
  public String program = "";

  public List<Turn> turns = List.of();

  /** Beside those of the turns. A server's list must only grow. */
  public List<Long> points = List.of();

  public List<Pair> pairs = List.of();
  public List<Hold> holds = List.of();
  public Protocol.Strategy strategy = Protocol.Strategy.STRATEGY_USUAL;

  /** 0 for a run that takes no liberties with time. */
  public long seed;

  public int depth;
  public long firstStep;
  public long usualSteps;
  public long usualLongRuns;
  public int earlyWakes;
  public long patienceMillis = PATIENCE_MILLIS;
  public boolean isAlone;
  public boolean traces = true;
  public boolean resetsSignals;
  public int mostThreads = Integer.MAX_VALUE;
  public @Nullable Stop stop;
  public boolean stopsAtFailure;

  /** The schedule that it follows, if it follows one. */
  public @Nullable Itinerary itinerary;

  public static Directions following(Itinerary itinerary) {
    Directions directions = new Directions();
    directions.itinerary = itinerary;
    directions.program = itinerary.program();
    directions.turns = itinerary.turns();
    return directions;
  }

  public boolean needsGdb() {
    return stop != null || stopsAtFailure;
  }
}
