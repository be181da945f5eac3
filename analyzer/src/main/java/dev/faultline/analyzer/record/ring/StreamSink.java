package dev.faultline.analyzer.record.ring;

import dev.faultline.trace.event.EventType;

/** Takes what the threads of one process image do, in the order that they did it. */
public interface StreamSink {
  void switchTo(int thread);

  /** Executed blocks, each as its head and then its bases. */
  void addBlocks(long[] words, int start, int count);

  void addEvent(EventType type, long a, long b, long c, long d);
}
