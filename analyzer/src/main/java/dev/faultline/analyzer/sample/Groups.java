package dev.faultline.analyzer.sample;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.ml.clustering.DoublePoint;
import org.apache.commons.math3.ml.clustering.KMeansPlusPlusClusterer;
import org.apache.commons.math3.ml.distance.DistanceMeasure;
import org.apache.commons.math3.ml.distance.EuclideanDistance;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.util.MathArrays;

/**
 * Puts pieces of a similar nature together, whatever their sizes, and allots the samples. Pieces
 * are grouped as in "LoopPoint: Checkpoint-driven Sampled Simulation for Multi-threaded
 * Applications", HPCA 2022, but also by their counts.
 */
final class Groups {
  /** It takes two to see a group's scatter. */
  private static final int MIN_SAMPLES = 2;

  private static final int SAMPLES_PER_GROUP = 3;
  private static final int ITERATIONS = 50;
  private static final int CLUSTERED = 1000;

  /** Pieces that look alike still differ about as much as two that lie this far apart. */
  private static final double UNSEEN_DISTANCE = 1;

  /** Its pieces, in ascending order, and how many of them are to be drawn. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Group(int[] pieces, int samples) {}

  private static final DistanceMeasure DISTANCE = new EuclideanDistance();

  private final double[] sizes;

  /** Each piece's place for its size. */
  private final double[][] natures;

  /** The sizes add up to 1. */
  Groups(double[][] places, double[] sizes) {
    this.sizes = sizes;
    natures = new double[sizes.length][];
    Arrays.setAll(natures, piece -> MathArrays.scale(1 / sizes[piece], places[piece]));
  }

  List<Group> forSamples(int samples, RandomGenerator random) {
    List<double[]> centres = centres(samples / SAMPLES_PER_GROUP, random);
    List<int[]> groups =
        IntStream.range(0, sizes.length)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    piece -> nearest(centres, natures[piece]), TreeMap::new, Collectors.toList()))
            .values()
            .stream()
            .map(pieces -> pieces.stream().mapToInt(piece -> piece).toArray())
            .toList();
    int[] counts = allot(groups, samples);
    return IntStream.range(0, counts.length)
        .mapToObj(group -> new Group(groups.get(group), counts[group]))
        .toList();
  }

  /** k-means knows no weights, so it gets each piece about as often as its size deserves. */
  private List<double[]> centres(int most, RandomGenerator random) {
    List<DoublePoint> points = new ArrayList<>();
    double reached = 0;
    for (int piece = 0; piece < sizes.length; piece++) {
      reached += sizes[piece];
      while (points.size() < reached * CLUSTERED) {
        points.add(new DoublePoint(natures[piece]));
      }
    }
    int count = (int) Math.min(most, points.stream().distinct().count());
    return new KMeansPlusPlusClusterer<DoublePoint>(count, ITERATIONS, DISTANCE, random)
        .cluster(points).stream().map(cluster -> cluster.getCenter().getPoint()).toList();
  }

  private static int nearest(List<double[]> centres, double[] nature) {
    return IntStream.range(0, centres.size())
        .boxed()
        .min(Comparator.comparingDouble(centre -> DISTANCE.compute(centres.get(centre), nature)))
        .orElseThrow();
  }

  /** Gives each further sample to the group where it most lowers the variance of the totals. */
  private int[] allot(List<int[]> groups, int samples) {
    int[] counts = groups.stream().mapToInt(group -> Math.min(MIN_SAMPLES, group.length)).toArray();
    double[] variances = groups.stream().mapToDouble(this::variance).toArray();
    for (int left = samples - Arrays.stream(counts).sum(); left > 0; left--) {
      IntStream.range(0, counts.length)
          .filter(group -> counts[group] < groups.get(group).length)
          .boxed()
          .max(
              Comparator.comparingDouble(
                  group -> variances[group] / counts[group] / (counts[group] + 1)))
          .ifPresent(group -> counts[group]++);
    }
    return counts;
  }

  /** That of the group's totals, if one sample stood for it. */
  private double variance(int[] group) {
    double size = Arrays.stream(group).mapToDouble(piece -> sizes[piece]).sum();
    RealVector centre = new ArrayRealVector(natures[0].length);
    for (int piece : group) {
      centre.combineToSelf(1, sizes[piece] / size, new ArrayRealVector(natures[piece], false));
    }
    double scatter = size * UNSEEN_DISTANCE * UNSEEN_DISTANCE;
    for (int piece : group) {
      scatter += sizes[piece] * Math.pow(DISTANCE.compute(centre.toArray(), natures[piece]), 2);
    }
    return size * scatter;
  }
}
