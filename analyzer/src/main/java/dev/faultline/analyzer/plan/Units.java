package dev.faultline.analyzer.plan;

import org.jspecify.annotations.Nullable;

/**
 * What a plan knows about OpenMP's units of work, for the schemes that follow them.
 *
 * @param followed whether its steps on units are complete; if not, they are to be ignored
 * @param threadOfUnit for each number that units take in turn, from the first after the threads'
 * @param caveat why the units of an OpenMP program are not followed
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Units(boolean followed, int[] threadOfUnit, @Nullable String caveat) {
  public static final Units NONE = new Units(false, new int[0], null);
}
