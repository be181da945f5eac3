package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.plan.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Decodes each thread's batches once, and keeps each until all lanes have had it.
 *
 * <p>Whoever would otherwise wait decodes, so the work goes to the cores that have time for it.
 * Lanes that interleave differently may drift apart in one thread without limit. The one in front
 * is then turned away, and decodes that thread for itself.
 */
final class BatchSupply {
  /** Accesses that may be decoded ahead, over all threads. */
  private static final int BUFFERED_ACCESSES = 1 << 20;

  private static final int MIN_BATCH = 256;
  private static final int MAX_BATCH = 8192;
  private static final int BATCHES_PER_THREAD = 4;
  private static final int LEADS_KEPT = 4;
  private static final long CLOSED = Long.MAX_VALUE;

  /** One thread's batches. The supply's monitor guards it, except for its decoder. */
  private final class Stream {
    final BatchSource decoder;

    /** The latest of those that have been decoded. */
    final List<ThreadBatch> kept = new ArrayList<>();

    /** The number of the batch that each lane has in hand, or waits for. */
    final long[] held = new long[hasLeft.length];

    long decoded;
    long foremost;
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
      for (int lane = 0; lane < held.length; lane++) {
        least = hasLeft[lane] ? least : Math.min(least, held[lane]);
      }
      return least;
    }

    boolean mayDecodeAhead() {
      return !busy && !ended && decoded - foremost < BATCHES_PER_THREAD;
    }

    void dropPassedBatches() {
      for (long hindmost = hindmost(); !kept.isEmpty() && decoded - kept.size() < hindmost; ) {
        spare.push(kept.remove(0));
        keptInAll--;
      }
    }
  }

  final int capacity;
  final IntFunction<BatchSource> decoders;
  private final Timings timings;
  private final boolean[] hasLeft;

  /** The batches that one thread, and that all threads, may have before a lane is turned away. */
  private final int maxKept;

  private final int maxKeptInAll;
  private final @Nullable Stream[] streams;
  private final ArrayDeque<Stream> withRoom = new ArrayDeque<>();
  private final ArrayDeque<ThreadBatch> spare = new ArrayDeque<>();
  private int keptInAll;
  private boolean stopped;

  /** The foremost lane has taken at most {@code maxLead} batches more than the hindmost. */
  BatchSupply(
      Plan plan, int lanes, int maxLead, IntFunction<BatchSource> decoders, Timings timings) {
    this.decoders = decoders;
    this.timings = timings;
    hasLeft = new boolean[lanes];
    streams = new Stream[plan.steps().size()];
    capacity = capacityFor(plan);
    maxKeptInAll = LEADS_KEPT * maxLead + BATCHES_PER_THREAD * plan.peakThreads();
    maxKept = maxKeptInAll / Math.max(1, plan.peakThreads());
  }

  /** A batch's end cuts an offer, so their size must not depend on {@code --jobs}. */
  static int capacityFor(Plan plan) {
    long share = BUFFERED_ACCESSES / ((long) BATCHES_PER_THREAD * Math.max(1, plan.peakThreads()));
    long needed = plan.process().summary().accesses();
    return (int) Math.max(MIN_BATCH, Math.min(MAX_BATCH, Math.min(share, needed)));
  }

  /** Takes back the lane's batch of the thread, and gives it the next, or null to turn it away. */
  @Nullable ThreadBatch next(int lane, int thread, Workspace workspace) {
    Stream stream = advance(lane, thread);
    long wanted = stream.held[lane];
    while (true) {
      Stream work;
      synchronized (this) {
        if (stopped) {
          throw new CancellationException("another lane failed");
        } else if (wanted < stream.decoded) {
          return stream.kept.get((int) (wanted - stream.decoded) + stream.kept.size());
        } else if (stream.failure != null) {
          throw TaskFailures.unwrap(new CompletionException(stream.failure));
        } else if (keptInAll > maxKeptInAll && stream.kept.size() > maxKept) {
          return null;
        }
        work = stream.busy ? claimAnyOrWait() : claim(stream);
      }
      if (work != null) {
        decode(work, workspace);
      }
    }
  }

  /** The lane wants no more of the thread. Gives the number of the batch that it last asked for. */
  synchronized long close(int lane, int thread) {
    Stream stream = Objects.requireNonNull(streams[thread]);
    long last = stream.held[lane];
    stream.held[lane] = CLOSED;
    release(thread);
    return last;
  }

  /** The lane wants no more at all. An interruption stops each at a point of its own. */
  synchronized void leave(int lane) {
    hasLeft[lane] = true;
    for (int thread = 0; thread < streams.length; thread++) {
      release(thread);
    }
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

  void fill(BatchSource decoder, ThreadBatch batch, Workspace workspace) {
    timings.run("decode", () -> decoder.fill(batch, workspace));
  }

  private void release(int thread) {
    Stream stream = streams[thread];
    if (stream != null) {
      stream.dropPassedBatches();
      if (stream.hindmost() == CLOSED) {
        stream.ended = true;
        streams[thread] = null;
        withRoom.remove(stream);
      }
    }
  }

  private synchronized Stream advance(int lane, int thread) {
    Stream stream = streams[thread];
    if (stream == null) {
      stream = new Stream(thread);
      streams[thread] = stream;
    }
    stream.foremost = Math.max(stream.foremost, ++stream.held[lane]);
    stream.dropPassedBatches();
    offer(stream);
    return stream;
  }

  private void offer(Stream stream) {

    if (!stream.listed && stream.mayDecodeAhead()) {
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
      if (stream.mayDecodeAhead()) {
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
    ThreadBatch batch = null;
    Throwable failure = null;
    try {
      ThreadBatch filled = spareBatch();
      fill(stream.decoder, filled, workspace);
      batch = filled;
    } catch (RuntimeException | Error thrown) {
      failure = thrown;
    }
    synchronized (this) {
      stream.busy = false;
      stream.ended |= batch == null || batch.last;
      stream.failure = failure;
      if (batch != null) {
        stream.kept.add(batch);
        stream.decoded++;
        keptInAll++;
        stream.dropPassedBatches();
      }
      offer(stream);
    }
  }

  private synchronized ThreadBatch spareBatch() {
    return spare.isEmpty() ? new ThreadBatch(capacity) : spare.pop();
  }
}
