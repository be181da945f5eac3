package dev.faultline.models.result;

import java.util.List;

/**
 * The part of the program's run that the metrics rest on.
 *
 * @param samples how many pieces of the trace were replayed; 0 if it was replayed whole
 * @param share the part of the trace's accesses that was replayed, from 0 to 1
 * @param functions those in which the samples or a window spend the most instructions; empty for a
 *     whole run
 */
public record Coverage(int samples, double share, List<Function> functions) {
  public static final Coverage WHOLE = new Coverage(0, 1, List.of());

  /** A function, and its part of the replayed instructions, from 0 to 1. */
  public record Function(String name, double share) {}

  public boolean isSampled() {
    return samples > 0;
  }
}
