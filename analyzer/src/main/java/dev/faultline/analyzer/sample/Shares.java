package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.sample.Counts.Kind;
import dev.faultline.models.Measurements;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Each piece's counts as shares of the run's, so that pieces differ most where it matters to a
 * total.
 */
final class Shares {
  // How much these count beside time and traffic. They were chosen by trials on SPLASH programs.
  private static final double TOUCHES_WEIGHT = 0.3;
  private static final double CODE_WEIGHT = 0.5;

  /** A scheme's delay that is below this share of the run's time hardly matters. */
  private static final double SMALL_DELAY = 0.05;

  private final Map<Kind, Double> totals = new EnumMap<>(Kind.class);
  private final double misses;

  /** The sum of all pieces' shares of all kinds of message. */
  private final double allMessages;

  Shares(List<Piece> pieces) {
    for (Kind kind : Kind.values()) {
      totals.put(kind, (double) pieces.stream().mapToLong(piece -> piece.counts.get(kind)).sum());
    }
    misses = Counts.MISSES.stream().mapToDouble(this::total).sum();
    allMessages = pieces.stream().mapToDouble(this::messages).sum();
  }

  double of(Piece piece, Kind kind) {
    // What is rare beside the misses, or short beside the run, should not set pieces apart.
    double floor =
        kind.isMessage ? misses : Counts.SCHEME_DELAYS.contains(kind) ? SMALL_DELAY * cycles() : 0;
    return Measurements.ratio((double) piece.counts.get(kind), Math.max(total(kind), floor));
  }

  /** The shares of all its counts. */
  double[] counts(Piece piece) {
    return Arrays.stream(Kind.values()).mapToDouble(kind -> of(piece, kind)).toArray();
  }

  /** Its share of the run's rough time. */
  double time(Piece piece) {
    long cycles = piece.counts.get(Kind.CYCLES) + piece.counts.get(Kind.DELAY);
    return Measurements.ratio((double) cycles, cycles());
  }

  /** About how much it adds to the run's costs: time counts for half, and traffic for half. */
  double size(Piece piece) {
    double delays =
        Counts.SCHEME_DELAYS.stream().mapToDouble(kind -> of(piece, kind)).average().orElseThrow();

    return time(piece)
        + delays
        + (of(piece, Kind.ACCESSES)
                + missed(piece)
                + Measurements.ratio(messages(piece), allMessages))
            * 2
            / 3;
  }

  /** What pieces are grouped by: time, traffic, and the time in each class of code. */
  double[] place(Piece piece) {
    double time = time(piece);
    long[] code = piece.instructionsByClass();
    double instructions = (double) Arrays.stream(code).sum();
    return Stream.of(
            DoubleStream.of(time, TOUCHES_WEIGHT * of(piece, Kind.TOUCHES), missed(piece)),
            Arrays.stream(Kind.values())
                .filter(kind -> kind.isMessage || Counts.SCHEME_DELAYS.contains(kind))
                .mapToDouble(kind -> of(piece, kind)),
            Arrays.stream(code)
                .mapToDouble(
                    part -> CODE_WEIGHT * time * Measurements.ratio((double) part, instructions)))
        .flatMapToDouble(Function.identity())
        .toArray();
  }

  private double messages(Piece piece) {
    return Arrays.stream(Kind.values())
        .filter(kind -> kind.isMessage)
        .mapToDouble(kind -> of(piece, kind))
        .sum();
  }

  private double missed(Piece piece) {
    return Measurements.ratio(
        (double) Counts.MISSES.stream().mapToLong(piece.counts::get).sum(), misses);
  }

  private double cycles() {
    return total(Kind.CYCLES) + total(Kind.DELAY);
  }

  private double total(Kind kind) {
    return totals.getOrDefault(kind, 0.0);
  }
}
