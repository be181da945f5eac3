package dev.faultline.analyzer.replay;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.replay.ReplayThread.State;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Where all threads stood at one moment of a replay. Nothing before it waits for anything after it,
 * so an {@link Excerpt} may begin or end there.
 */
public final class Cut {
  /**
   * How far a live thread has come.
   *
   * @param bookmark a decoder that stands a little before, or null for the start of the stream
   * @param isWaiting whether its last step is a wait that is not over
   * @param quantumLeft negative unless it has its core
   */
  record Place(
      @Nullable BatchFiller bookmark,
      long steps,
      long blocks,
      long instructions,
      long marks,
      boolean isWaiting,
      int core,
      long quantumLeft) {
    boolean isSameAs(@Nullable Place other) {
      return other != null && steps == other.steps && blocks == other.blocks;
    }
  }

  /** The blocks, mappings and stacks that had been announced. */
  final long allocations;

  private final IntObjectHashMap<Place> live = new IntObjectHashMap<>();
  private final BitSet ended = new BitSet();

  /** No thread has done anything after the clock {@code latest}, though it may have got further. */
  Cut(ReplayThread[] threads, Cores cores, long latest, long allocations) {
    this.allocations = allocations;
    for (ReplayThread thread : threads) {
      if (thread.state == State.ENDED) {
        ended.set(thread.id());
      } else if (thread.state != State.UNBORN) {

        long ahead = thread.state == State.READY ? Math.max(0, thread.clock() - latest) : 0;
        Skim skim = thread.batch.skim;
        BatchFiller bookmark = skim == null ? null : skim.bookmark;
        live.put(
            thread.id(),
            new Place(
                bookmark,
                bookmark == null ? 0 : bookmark.steps + thread.nextStep,
                skim == null ? 0 : skim.blocksBefore(thread.nextAccess),
                thread.instructions - ahead,
                thread.marks,
                thread.state == State.AWAITING,
                thread.core,
                cores.quantumLeft(thread)));
      }
    }
  }

  /** In ascending order. */
  public int[] liveThreads() {
    int[] threads = live.keys().toArray();
    Arrays.sort(threads);
    return threads;
  }

  /** That of a live thread. */
  public int coreOf(int thread) {
    return live.get(thread).core;
  }

  /** Null unless the thread is live. */
  @Nullable Place placeOf(int thread) {
    return live.get(thread);
  }

  boolean hasEnded(int thread) {
    return ended.get(thread);
  }
}
