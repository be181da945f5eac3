package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.order.steps.StepSink;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.Step;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** Takes a walk from the rules to a detector's input, which works on another core if it may. */
final class DetectorPipe implements StepSink, AutoCloseable {
  private static final int BATCHES = 8;

  private final DetectorInput input;
  private final Timings timings;
  private final IntSupplier cores;
  private final ExecutorService consumer =
      Executors.newSingleThreadExecutor(Daemons.named("detector"));
  private final WalkBatch[] batches = new WalkBatch[BATCHES];
  private final CompletableFuture<?>[] uses = new CompletableFuture<?>[BATCHES];
  private int current;
  private WalkBatch batch = new WalkBatch();

  /** The cursor whose blocks the walk is in, and what to add to its place for the batch's. */
  private @Nullable Cursor running;

  private int shift;
  private int latestThread;

  /** Whether the first thread is still alone. A text trace announces neither stacks nor forks. */
  private boolean isAlone;

  private int locksHeldAlone;
  private boolean ignoresAccesses;

  /** It asks for each batch how many cores there are for the two of them. */
  DetectorPipe(DetectorInput input, IntSupplier cores, Timings timings) {
    this.cores = cores;
    this.input = input;
    this.timings = timings;

    Arrays.fill(uses, CompletableFuture.completedFuture(null));
    batches[0] = batch;
  }

  @Override
  public boolean isForReplay() {
    return false;
  }

  @Override
  public boolean takes(Step step) {
    return input.takes(step) || step == Step.STACK;
  }

  @Override
  public boolean ignoresAccesses() {
    return ignoresAccesses;
  }

  @Override
  public void beginBlocks(Cursor cursor, int end) {
    if (!ignoresAccesses || input.followsStacks()) {
      running = cursor;
      if (cursor.thread != latestThread) {
        add(
            cursor.thread,
            Step.position(batch.chunk.blockCount, 0),
            WalkBatch.NEXT_THREAD,
            0,
            0,
            0);
      }
      shift = batch.chunk.blockCount - cursor.block;
      batch.addBlocks(cursor, end);
    }
  }

  @Override
  public void endBlocks() {
    running = null;
    if (batch.isFull()) {
      handOver();
    }
  }

  @Override
  public void add(Cursor cursor, int access, Step step, long first, long second, long third) {
    if (isAlone || step == Step.STACK) {
      followSerialStart(cursor.thread, step, first == second, third);
      if (ignoresAccesses && (step == Step.FLAGS || step == Step.RANGE)) {
        return;
      }
    }
    if (running == null) {
      add(cursor.thread, Step.position(batch.chunk.blockCount, 0), step, first, second, third);
      if (batch.isFull()) {
        handOver();
      }
      return;
    }
    long position = Step.position(running.block + shift, access);
    add(cursor.thread, position, step, first, second, third);
    if (cursor != running) {
      add(running.thread, position, WalkBatch.NEXT_THREAD, 0, 0, 0);
    }
  }

  /** Waits until the detector has heard everything, and brings its results up to date. */
  void drain() {
    handOver();
    Arrays.stream(uses).forEach(TaskFailures::join);
    input.finish();
  }

  @Override
  public void close() {
    consumer.shutdown();
  }

  private void add(int thread, long position, Step step, long first, long second, long third) {
    latestThread = thread;
    batch.addStep(thread, position, step, first, second, third);
  }

  private void followSerialStart(int thread, Step step, boolean isExclusive, long stacksOwner) {
    isAlone = thread == 0 && step != Step.FORK && (step != Step.STACK || stacksOwner == 0);
    locksHeldAlone += step == Step.LOCK ? 1 : 0;
    locksHeldAlone -= step == Step.UNLOCK && isExclusive && locksHeldAlone > 0 ? 1 : 0;
    // All later threads come after what it does alone, but a critical section may outlast that.
    boolean ignores = isAlone && locksHeldAlone == 0 && !input.followsUnits;
    if (ignores != ignoresAccesses) {
      ignoresAccesses = ignores;
      add(
          thread,
          Step.position(batch.chunk.blockCount, 0),
          WalkBatch.SERIAL_START,
          ignores ? 1 : 0,
          0,
          0);
    }
  }

  private void handOver() {
    WalkBatch full = batch;
    Runnable use = () -> timings.run(input.stage(), () -> input.take(full));
    CompletableFuture<?> previous = uses[(current + BATCHES - 1) % BATCHES];
    if (cores.getAsInt() < 2) {
      TaskFailures.join(previous);
      use.run();
    } else {
      // After a failure the later batches are dropped.
      uses[current] = previous.thenRunAsync(use, consumer);
      current = (current + 1) % BATCHES;
      TaskFailures.join(uses[current]);
      batches[current] = batches[current] == null ? new WalkBatch() : batches[current];
      batch = batches[current];
    }
    batch.clear();
  }
}
