package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.sample.Counts.Kind;
import dev.faultline.analyzer.sample.Groups.Group;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.random.Well19937c;
import org.apache.commons.math3.util.MathArrays;

/**
 * The samples that stand for a run. Each {@linkplain Groups group} of pieces is cut into stretches
 * of about one size, so that a drift in time is covered. One piece is drawn from each stretch, with
 * a chance that follows its size.
 */
public final class Strata {
  private static final int REDRAWS_PER_SAMPLE = 50;

  /** Some pieces of a group, and the one that stands for them. */
  private final class Stretch {
    final int group;
    final int[] members;
    final double size;
    int drawn;

    Stretch(int group, int[] members) {
      this.group = group;
      this.members = members;
      size = sizeOf(members);
    }

    void draw(RandomGenerator random) {
      int at = 0;
      for (double left = random.nextDouble() * size - sizes[members[0]];
          left > 0 && at < members.length - 1;
          left -= sizes[members[at]]) {
        at++;
      }
      drawn = members[at];
    }

    double weight() {
      return size / sizes[drawn];
    }
  }

  /** For each group, the numbers of its samples. */
  final List<int[]> strata;

  /** For each sample, how many pieces it stands for, before and after the {@link Calibration}. */
  final double[] drawnWeights;

  final double[] weights;

  /**
   * The share by which the samples miss the run's rough time, for want of some rare kind of piece.
   */
  final double misfit;

  private final double[] sizes;
  private final int[] pieces;
  private final double share;

  public Strata(RunProfile profile, int samples, long seed) {
    RandomGenerator random = new Well19937c(seed);
    List<Piece> all = profile.pieces;
    Shares shares = new Shares(all);
    sizes = MathArrays.normalizeArray(all.stream().mapToDouble(shares::size).toArray(), 1);
    double[][] places = all.stream().map(shares::place).toArray(double[][]::new);
    List<Group> groups = new Groups(places, sizes).forSamples(samples, random);
    List<Stretch> stretches = new ArrayList<>();
    for (int group = 0; group < groups.size(); group++) {
      addStretches(group, groups.get(group), stretches);
    }
    drawBalanced(stretches, places, random);
    stretches.sort(Comparator.comparingInt(stretch -> stretch.drawn));
    pieces = stretches.stream().mapToInt(stretch -> stretch.drawn).toArray();
    strata =
        IntStream.range(0, groups.size())
            .mapToObj(
                group ->
                    IntStream.range(0, pieces.length)
                        .filter(sample -> stretches.get(sample).group == group)
                        .toArray())
            .toList();
    drawnWeights = stretches.stream().mapToDouble(Stretch::weight).toArray();
    double[][] counts = all.stream().map(shares::counts).toArray(double[][]::new);
    weights = Calibration.adjust(drawnWeights, counts, sizes, pieces);
    misfit =
        Math.abs(
            1
                - IntStream.range(0, pieces.length)
                    .mapToDouble(i -> weights[i] * shares.time(all.get(pieces[i])))
                    .sum());
    share =
        Math.min(
            1,
            Arrays.stream(pieces)
                .mapToDouble(piece -> shares.of(all.get(piece), Kind.ACCESSES))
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

  private void addStretches(int number, Group group, List<Stretch> stretches) {
    int[] rest = group.pieces();
    for (int left = group.samples(); left > 0; left--) {
      double room = sizeOf(rest) / left - sizes[rest[0]];
      int end = 1;
      while (end <= rest.length - left && (left == 1 || room > sizes[rest[end]] / 2)) {
        room -= sizes[rest[end++]];
      }
      stretches.add(new Stretch(number, Arrays.copyOf(rest, end)));
      rest = Arrays.copyOfRange(rest, end, rest.length);
    }
  }

  private double sizeOf(int[] members) {
    return Arrays.stream(members).mapToDouble(piece -> sizes[piece]).sum();
  }

  /**
   * Draws anew from one stretch after another, and keeps what brings the totals nearer the run's.
   */
  private static void drawBalanced(
      List<Stretch> stretches, double[][] places, RandomGenerator random) {
    RealVector error = new ArrayRealVector(places[0].length);
    for (double[] place : places) {
      error = error.add(new ArrayRealVector(place, false));
    }
    for (Stretch stretch : stretches) {
      stretch.draw(random);
      error = error.subtract(totalsOf(stretch, places));
    }
    for (int i = 0; i < REDRAWS_PER_SAMPLE * stretches.size(); i++) {
      Stretch stretch = stretches.get(random.nextInt(stretches.size()));
      int earlier = stretch.drawn;
      RealVector without = error.add(totalsOf(stretch, places));
      stretch.draw(random);
      RealVector with = without.subtract(totalsOf(stretch, places));
      if (with.getNorm() < error.getNorm()) {
        error = with;
      } else {
        stretch.drawn = earlier;
      }
    }
  }

  private static RealVector totalsOf(Stretch stretch, double[][] places) {
    return new ArrayRealVector(places[stretch.drawn], false).mapMultiply(stretch.weight());
  }
}
