package dev.faultline.models.filter;

/**
 * Counts over all threads of a process.
 *
 * @param repeats data accesses to bytes that their thread had already read, or for a write had
 *     written, since its last release; counted only on request
 */
public record AccessTotals(long accesses, long unchecked, long repeats) {
  public static final AccessTotals NONE = new AccessTotals(0, 0, 0);

  public AccessTotals plus(AccessTotals other) {
    return new AccessTotals(
        accesses + other.accesses, unchecked + other.unchecked, repeats + other.repeats);
  }
}
