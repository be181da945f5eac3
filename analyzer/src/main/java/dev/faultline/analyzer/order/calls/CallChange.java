package dev.faultline.analyzer.order.calls;

/**
 * A thread enters or leaves a hooked call that counts.
 *
 * @param result what the call returned, if it did
 */
public record CallChange(int thread, Phase phase, Call call, long result) {
  /** What has become of the call. */
  public enum Phase {
    ENTERED,
    RETURNED,
    /** Left by an exception, a long jump or a cancellation. */
    ABANDONED
  }
}
