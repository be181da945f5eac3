package dev.faultline.analyzer.order.survey;

/** The words that may have a race if nothing is presumed to be atomic. A first pass finds them. */
public interface Contested {
  /** Whether some of the 64 bytes from an address lie in such a word. */
  boolean meetAny(long address, long bytes);

  /** Whether two writes to the word of this byte may race with each other. */
  boolean isOverwritten(long address);
}
