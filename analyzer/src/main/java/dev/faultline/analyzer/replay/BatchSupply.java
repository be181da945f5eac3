package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.plan.Plan;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decodes each thread's batches once, for all the lanes of a replay.
 *
 * <p>Whoever would otherwise wait decodes, so the work goes to the cores that have time for it. All
 * lanes ask for the same batches in the same order, so the hindmost can always go on.
 */
final class BatchSupply {
  /** Accesses that may be decoded ahead, over all threads. */
  private static final int BUFFERED_ACCESSES = 1 << 20;

  private static final int MIN_BATCH = 256;
  private static final int MAX_BATCH = 8192;
  private static final int BATCHES_PER_THREAD = 4;
  private static final long CLOSED = Long.MAX_VALUE;

  /** One thread's batches. The supply's monitor guards it, except while it is busy. */
  private final class Stream {
    final BatchFiller decoder;
    final @Nullable ThreadBatch[] ring = new ThreadBatch[depth];

    /** The number of the batch that each lane has in hand. */
    final long[] held = new long[lanes];

    long decoded;
    boolean busy;
    boolean listed;
    boolean ended;
    @Nullable Throwable failure;

    Stream(int thread) {
      decoder = decoders.apply(thread);
      Arrays.fill(held, -1);
    }

    long hindmost() {
      long least = CLOSED;
      for (int lane = 0; lane < lanes; lane++) {
        least = hasLeft[lane] ? least : Math.min(least, held[lane]);
      }
      return Math.max(0, least);
    }

    boolean hasRoom() {
      return !busy && !ended && decoded - hindmost() < depth;
    }

    ThreadBatch at(long number) {
      int slot = (int) (number % depth);
      ThreadBatch batch = ring[slot];
      if (batch == null) {
        batch = spare.isEmpty() ? new ThreadBatch(capacity) : spare.pop();
        ring[slot] = batch;
      }
      return batch;
    }
  }

  private final IntFunction<BatchFiller> decoders;
  private final Timings timings;
  private final int lanes;
  private final boolean[] hasLeft;
  private final int depth;
  private final int capacity;
  private final @Nullable Stream[] streams;
  private final ArrayDeque<Stream> withRoom = new ArrayDeque<>();
  private final ArrayDeque<ThreadBatch> spare = new ArrayDeque<>();
  private boolean stopped;

  BatchSupply(
      Plan plan,
      int lanes,
      boolean decodesAhead,
      IntFunction<BatchFiller> decoders,
      Timings timings) {
    this.decoders = decoders;
    this.timings = timings;
    this.lanes = lanes;
    hasLeft = new boolean[lanes];
    depth = decodesAhead ? BATCHES_PER_THREAD : 1;
    streams = new Stream[plan.steps().size()];
    // A batch's end cuts an offer, so their size must not depend on --jobs.
    long share = BUFFERED_ACCESSES / ((long) BATCHES_PER_THREAD * Math.max(1, plan.peakThreads()));
    long needed = plan.process().summary().accesses();
    capacity = (int) Math.max(MIN_BATCH, Math.min(MAX_BATCH, Math.min(share, needed)));
  }

  /** Takes back the lane's batch of the thread, and gives it the next. */
  ThreadBatch next(int lane, int thread, Workspace workspace) {
    Stream stream = advance(lane, thread);
    long wanted = stream.held[lane];
    while (true) {
      Stream work;
      synchronized (this) {
        if (stopped) {
          throw new CancellationException("another lane failed");
        } else if (wanted < stream.decoded) {
          return stream.at(wanted);
        } else if (stream.failure != null) {
          throw TaskFailures.unwrap(new CompletionException(stream.failure));
        }
        work = stream.hasRoom() ? claim(stream) : claimAnyOrWait();
      }
      if (work != null) {
        decode(work, workspace);
      }
    }
  }

  /** The lane wants no more of the thread. */
  synchronized void close(int lane, int thread) {
    Stream stream = Objects.requireNonNull(streams[thread]);
    stream.held[lane] = CLOSED;
    stream.ended = true;
    if (stream.hindmost() == CLOSED) {
      streams[thread] = null;
      if (!stream.busy) {
        Arrays.stream(stream.ring).filter(Objects::nonNull).forEach(spare::push);
      }
    }
  }

  /** The lane wants no more at all. An interruption stops each at a point of its own. */
  synchronized void leave(int lane) {
    hasLeft[lane] = true;
    notifyAll();
  }

  /** Decodes ahead of the lanes until {@link #stop}. */
  void help(Workspace workspace) {
    while (true) {
      Stream work;
      synchronized (this) {
        if (stopped) {
          return;
        }
        work = claimAnyOrWait();
      }
      if (work != null) {
        decode(work, workspace);
      }
    }
  }

  synchronized void stop() {
    stopped = true;
    notifyAll();
  }

  private synchronized Stream advance(int lane, int thread) {
    Stream stream = streams[thread];
    if (stream == null) {
      stream = new Stream(thread);
      streams[thread] = stream;
    }
    stream.held[lane]++;
    offer(stream);
    return stream;
  }

  private void offer(Stream stream) {
    if (depth > 1 && !stream.listed && stream.hasRoom()) {
      stream.listed = true;
      withRoom.add(stream);
    }
    notifyAll();
  }

  private Stream claim(Stream stream) {
    stream.busy = true;
    return stream;
  }

  @SuppressWarnings("WaitNotInLoop") // Its callers loop.
  private @Nullable Stream claimAnyOrWait() {
    while (!withRoom.isEmpty()) {
      Stream stream = withRoom.remove();
      stream.listed = false;
      if (stream.hasRoom()) {
        return claim(stream);
      }
    }
    try {
      wait();
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      stop();
    }
    return null;
  }

  /** A failure waits until a lane gets that far, so decoding ahead changes no outcome. */
  private void decode(Stream stream, Workspace workspace) {
    boolean last = true;
    Throwable failure = null;
    try {
      ThreadBatch batch;
      synchronized (this) {
        batch = stream.at(stream.decoded);
      }
      timings.run("decode", () -> stream.decoder.fill(batch, workspace));
      last = batch.last;
    } catch (RuntimeException | Error thrown) {
      failure = thrown;
    }
    synchronized (this) {
      stream.busy = false;
      stream.ended |= last;
      stream.failure = failure;
      stream.decoded += failure == null ? 1 : 0;
      offer(stream);
    }
  }
}
