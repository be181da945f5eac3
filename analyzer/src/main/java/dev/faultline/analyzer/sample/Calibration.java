package dev.faultline.analyzer.sample;

import java.util.Arrays;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Adjusts the samples' weights a little, so that they come nearer to the run's known counts. This
 * is the regression estimator of survey sampling, with a ridge that keeps it from chasing rare
 * counts.
 */
final class Calibration {
  private static final double RIDGE = 0.02;

  private Calibration() {}

  /**
   * Gives the new weights. None is below 1, since a sample stands at least for itself.
   *
   * @param counts the shares of each piece
   * @param sizes those of the pieces, with which their errors are taken to grow
   * @param samples the pieces that have the weights
   */
  static double[] adjust(double[] weights, double[][] counts, double[] sizes, int[] samples) {
    int kinds = counts[0].length;
    RealVector missing = new ArrayRealVector(kinds);
    for (double[] piece : counts) {
      missing = missing.add(new ArrayRealVector(piece));
    }
    RealMatrix spread = MatrixUtils.createRealIdentityMatrix(kinds).scalarMultiply(RIDGE);
    for (int i = 0; i < samples.length; i++) {
      RealVector own = new ArrayRealVector(counts[samples[i]]);
      missing = missing.combine(1, -weights[i], own);
      spread =
          spread.add(own.outerProduct(own).scalarMultiply((weights[i] - 1) / sizes[samples[i]]));
    }
    RealVector slopes = new LUDecomposition(spread).getSolver().solve(missing);
    double[] adjusted = new double[samples.length];
    Arrays.setAll(
        adjusted,
        i ->
            1
                + (weights[i] - 1)
                    * Math.max(
                        0,
                        1
                            + slopes.dotProduct(new ArrayRealVector(counts[samples[i]]))
                                / sizes[samples[i]]));
    return adjusted;
  }
}
