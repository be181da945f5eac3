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
   * A live thread's next access and step, within a batch.
   *
   * @param bookmark null if it has had no batch
   * @param isWaiting whether the step before is a wait that is not over
   */
  record Place(
      @Nullable BatchFiller bookmark,
      long batch,
      int access,
      int step,
      long instructions,
      long marks,
      boolean isWaiting) {
    static final Place START = new Place(null, 0, 0, 0, 0, 0, false);

    boolean isSameAs(@Nullable Place other) {
      return other != null && batch == other.batch && access == other.access && step == other.step;
    }
  }

  /** The blocks, mappings and stacks that had been announced. */
  final long allocations;

  private final IntObjectHashMap<Place> live = new IntObjectHashMap<>();
  private final BitSet ended = new BitSet();

  /** No thread has done anything after the clock {@code latest}, though it may have got further. */
  Cut(ReplayThread[] threads, long latest, long allocations) {
    this.allocations = allocations;
    for (ReplayThread thread : threads) {
      if (thread.state == State.ENDED) {
        ended.set(thread.id());
      } else if (thread.state != State.UNBORN) {

        long ahead = thread.state == State.READY ? Math.max(0, thread.clock() - latest) : 0;
        ThreadBatch batch = thread.batch;
        live.put(
            thread.id(),
            new Place(
                batch.bookmark,
                batch.number,
                thread.nextAccess,
                thread.nextStep,
                thread.instructions - ahead,
                thread.marks,
                thread.state == State.AWAITING));
      }
    }
  }

  /** In ascending order. */
  public int[] liveThreads() {
    int[] threads = live.keys().toArray();
    Arrays.sort(threads);
    return threads;
  }

  /** Null unless the thread is live. */
  @Nullable Place placeOf(int thread) {
    return live.get(thread);
  }

  boolean hasEnded(int thread) {
    return ended.get(thread);
  }
}
