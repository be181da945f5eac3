package dev.faultline.models;

/**
 * A metric's value, and how the values for parts of a run make up that of the whole. A sampled
 * replay can estimate only such metrics. Peaks and rare counts should be plain numbers.
 */
public final class Quantity {
  /** How the parts of a run combine. */
  public enum Kind {
    /** They add up. */
    TOTAL,
    /** Their {@link #part}s add up, and so do their {@link #whole}s. */
    RATIO,
    /** It follows from the settings, and is the same for every part. */
    CONSTANT,
    /** They say nothing about the whole. */
    UNSCALED
  }

  private final Kind kind;
  private final double scale;
  private final double part;
  private final double whole;

  private Quantity(Kind kind, double scale, double part, double whole) {
    this.kind = kind;
    this.scale = scale;
    this.part = part;
    this.whole = whole;
  }

  public static Quantity total(long count) {
    return new Quantity(Kind.TOTAL, 1, (double) count, 1);
  }

  /** It is 0 when there is nothing to divide by. */
  public static Quantity ratio(double part, double whole) {
    return per(1, part, whole);
  }

  public static Quantity percent(double part, double whole) {
    return per(100, part, whole);
  }

  /** How much of the part there is for {@code scale} of the whole. */
  public static Quantity per(double scale, double part, double whole) {
    return new Quantity(Kind.RATIO, scale, part, whole);
  }

  public static Quantity constant(double value) {
    return new Quantity(Kind.CONSTANT, 1, value, 1);
  }

  public static Quantity unscaled(double value) {
    return new Quantity(Kind.UNSCALED, 1, value, 1);
  }

  public double value() {
    return scale * Measurements.ratio(part, whole);
  }

  public Kind kind() {
    return kind;
  }

  /** What is divided, in the unit of the value. */
  public double part() {
    return scale * part;
  }

  public double whole() {
    return whole;
  }
}
