package dev.faultline.trace.text;

import java.util.BitSet;

/** Finds how many threads of a text trace are alive at once. */
final class LiveThreads {
  private final BitSet ended = new BitSet();
  private int now;
  private int most;

  void fork() {
    most = Math.max(most, ++now);
  }

  /** A thread that nobody forks has been alive all along. */
  void addFromStart() {
    now++;
    most++;
  }

  void end(int thread) {
    now -= ended.get(thread) ? 0 : 1;
    ended.set(thread);
  }

  int most() {
    return most;
  }
}
