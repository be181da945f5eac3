package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.address.RangeMap;
import org.jspecify.annotations.Nullable;

/** The latest heap block, mapping or stack at each address, for naming variables. */
public final class Allocations {
  /**
   * Memory that the program obtained while it ran.
   *
   * @param kind the step that announced it
   * @param thread whose stack it is
   */
  public record Allocation(Step kind, long start, long size, long site, int thread) {}

  private final RangeMap<Allocation> ranges = new RangeMap<>();

  void add(Allocation allocation) {
    ranges.put(allocation.start(), allocation.start() + allocation.size(), allocation);
  }

  public @Nullable Allocation at(long address) {
    return ranges.get(address);
  }
}
