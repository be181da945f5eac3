package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.sample.Counts.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.ml.clustering.Cluster;
import org.apache.commons.math3.ml.clustering.Clusterable;
import org.apache.commons.math3.ml.clustering.DoublePoint;
import org.apache.commons.math3.ml.clustering.KMeansPlusPlusClusterer;
import org.apache.commons.math3.ml.distance.EuclideanDistance;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The pieces of a run in groups of similar ones, and the samples that are drawn from each. Pieces
 * are grouped as in "LoopPoint: Checkpoint-driven Sampled Simulation for Multi-threaded
 * Applications", HPCA 2022, but also by their counts. Drawing two or more from a group at random
 * gives an interval.
 */
public final class Strata {
  private static final int MIN_SAMPLES = 2;
  private static final double SAMPLES_PER_GROUP = 2.2;
  private static final int ITERATIONS = 50;
  private static final int DRAWS = 1000;

  /** A group of {@code size} pieces, and the numbers of the samples among them. */
  record Stratum(int size, List<Integer> samples) {}

  private record Point(int piece, DoublePoint shares) implements Clusterable {
    @Override
    public double[] getPoint() {
      return shares.getPoint();
    }
  }

  final List<Stratum> strata = new ArrayList<>();

  /** For each sample, how many pieces it stands for. */
  final double[] weights;

  /**
   * The share by which the samples miss the run's rough time, for want of some rare kind of piece.
   */
  final double misfit;

  private final int[] pieces;
  private final double share;

  public Strata(RunProfile profile, int samples, long seed) {
    RandomGenerator random = new Well19937c(seed);
    Shares shares = new Shares(profile.pieces);

    List<Point> points =
        IntStream.range(0, profile.pieces.size())
            .mapToObj(
                piece -> new Point(piece, new DoublePoint(shares.place(profile.pieces.get(piece)))))
            .toList();
    List<List<Point>> groups = groups(points, samples, random);
    int[] counts = allot(groups, Math.min(samples, points.size()));
    double[][] known = profile.pieces.stream().map(shares::counts).toArray(double[][]::new);
    List<int[]> drawn = drawBalanced(groups, counts, known, random);
    pieces = drawn.stream().flatMapToInt(Arrays::stream).sorted().toArray();
    double[] even = new double[pieces.length];
    for (int group = 0; group < groups.size(); group++) {
      int[] places =
          Arrays.stream(drawn.get(group))
              .map(piece -> Arrays.binarySearch(pieces, piece))
              .toArray();
      int size = groups.get(group).size();
      strata.add(new Stratum(size, Arrays.stream(places).boxed().toList()));
      Arrays.stream(places).forEach(place -> even[place] = (double) size / places.length);
    }
    weights = Calibration.adjust(even, known, pieces);
    misfit =
        Math.abs(
            1
                - IntStream.range(0, pieces.length)
                    .mapToDouble(i -> weights[i] * shares.time(profile.pieces.get(pieces[i])))
                    .sum());
    share =
        Math.min(
            1,
            Arrays.stream(pieces)
                .mapToDouble(piece -> shares.of(profile.pieces.get(piece), Kind.ACCESSES))
                .sum());
  }

  /** The pieces to replay, in ascending order. A sample's number is its place here. */
  public int[] pieces() {
    return pieces.clone();
  }

  /** The share of all accesses that they hold. */
  public double share() {
    return share;
  }

  private static List<List<Point>> groups(List<Point> points, int samples, RandomGenerator random) {
    long distinct = points.stream().map(Point::shares).distinct().count();
    int count = (int) Math.min(distinct, (long) (samples / SAMPLES_PER_GROUP));
    return new KMeansPlusPlusClusterer<Point>(count, ITERATIONS, new EuclideanDistance(), random)
        .cluster(points).stream()
            .map(Cluster::getPoints)
            .filter(group -> !group.isEmpty())
            .toList();
  }

  /** Gives each further sample to the group where it most lowers the variance of the totals. */
  private static int[] allot(List<List<Point>> groups, int samples) {
    int[] counts = groups.stream().mapToInt(group -> Math.min(MIN_SAMPLES, group.size())).toArray();
    double[] variances =
        groups.stream().mapToDouble(group -> group.size() * scatter(group)).toArray();
    for (int left = samples - Arrays.stream(counts).sum(); left > 0; left--) {
      IntStream.range(0, counts.length)
          .filter(group -> counts[group] < groups.get(group).size())
          .boxed()
          .max(
              Comparator.comparingDouble(
                  group -> variances[group] / counts[group] / (counts[group] + 1)))
          .ifPresent(group -> counts[group]++);
    }
    return counts;
  }

  /** The sum of the squared distances from the group's centre. */
  private static double scatter(List<Point> group) {
    double sum = 0;
    for (int i = 0; i < group.get(0).getPoint().length; i++) {
      int axis = i;
      sum +=
          group.size()
              * StatUtils.populationVariance(
                  group.stream().mapToDouble(point -> point.getPoint()[axis]).toArray());
    }
    return sum;
  }

  /** Draws many times, and keeps the samples whose counts come nearest to the run's. */
  private static List<int[]> drawBalanced(
      List<List<Point>> groups, int[] counts, double[][] known, RandomGenerator random) {
    List<int[]> members =
        groups.stream()
            .map(group -> group.stream().mapToInt(Point::piece).sorted().toArray())
            .toList();
    RealVector totals = new ArrayRealVector(known[0].length);
    for (double[] piece : known) {
      totals = totals.add(new ArrayRealVector(piece));
    }
    List<int[]> best = List.of();
    double leastError = Double.POSITIVE_INFINITY;
    for (int attempt = 0; attempt < DRAWS; attempt++) {
      List<int[]> drawn = new ArrayList<>();
      RealVector error = totals.copy();
      for (int group = 0; group < counts.length; group++) {
        drawn.add(draw(members.get(group), counts[group], random));
        for (int piece : drawn.get(group)) {
          error.combineToSelf(
              1,
              -(double) members.get(group).length / counts[group],
              new ArrayRealVector(known[piece], false));
        }
      }
      if (error.getNorm() < leastError) {
        leastError = error.getNorm();
        best = drawn;
      }
    }
    return best;
  }

  /**
   * Draws one piece from each of {@code count} equal stretches, so that a drift in time is covered.
   */
  private static int[] draw(int[] members, int count, RandomGenerator random) {
    int[] drawn = new int[count];
    for (int i = 0; i < count; i++) {
      int from = (int) ((long) i * members.length / count);
      int to = (int) ((i + 1L) * members.length / count);
      drawn[i] = members[from + random.nextInt(to - from)];
    }
    return drawn;
  }
}
