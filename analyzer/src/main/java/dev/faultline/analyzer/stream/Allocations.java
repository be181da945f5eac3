package dev.faultline.analyzer.stream;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.address.RangeMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The latest heap block, mapping or stack at each address, for naming variables. */
public final class Allocations {
  /**
   * Memory that the program obtained while it ran.
   *
   * @param kind the step that announced it
   * @param thread whose stack it is
   * @param number how many came before it
   */
  public record Allocation(Step kind, long start, long size, long site, int thread, long number) {}

  private final RangeMap<Allocation> ranges = new RangeMap<>();
  private long count;
  private LongFunction<@Nullable Allocation> earlier = address -> null;

  public long count() {
    return count;
  }

  /** Falls back on those of another replay's first allocations that it has not replaced. */
  public void follow(Allocations other, long first) {
    earlier =
        address -> {
          Allocation found = other.at(address);
          return found != null && found.number < first ? found : null;
        };
  }

  /** Takes a step that announces memory. Its arguments start at an index. */
  public Allocation add(Step kind, long[] arguments, int at, long site) {
    long start = arguments[at + Argument.ADDRESS.slot];
    long size = arguments[at + Argument.LENGTH.slot];
    int owner =
        kind == Step.STACK || kind == Step.THREAD_LOCALS
            ? (int) arguments[at + Argument.OWNER.slot]
            : 0;
    Allocation allocation = new Allocation(kind, start, size, site, owner, count++);
    ranges.put(start, start + size, allocation);
    return allocation;
  }

  public @Nullable Allocation at(long address) {
    Allocation own = ranges.get(address);
    return own != null ? own : earlier.apply(address);
  }
}
