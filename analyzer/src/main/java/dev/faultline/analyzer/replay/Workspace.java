package dev.faultline.analyzer.replay;

import dev.faultline.trace.ProcessTrace;
import java.util.Arrays;

/** What one Java thread needs to decode any thread's stream. */
public final class Workspace implements AutoCloseable {
  private static final int RECENT = 1 << 10;

  final ProcessTrace.ChunkReader reader;

  private final CallTree calls;
  private final long[] recentCalls = new long[RECENT];
  private final int[] recentStacks = new int[RECENT];

  public Workspace(ProcessTrace process, CallTree calls) {
    this.calls = calls;
    reader = process.newReader();
    Arrays.fill(recentCalls, -1);
  }

  /** The stack inside a call, mostly without taking the tree's lock. */
  public int enter(int stack, int instruction) {
    long call = CallTree.site(stack, instruction);
    int slot = (stack * 31 + instruction) & (RECENT - 1);
    if (recentCalls[slot] != call) {
      recentStacks[slot] = calls.enter(call);
      recentCalls[slot] = call;
    }
    return recentStacks[slot];
  }

  @Override
  public void close() {
    reader.close();
  }
}
