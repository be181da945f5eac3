package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.order.steps.StepSink;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.Runs;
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

  private boolean hasFreed;

  /** By thread: never fewer than it holds. */
  private int[] locks = new int[1];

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
    return input.takes(step);
  }

  @Override
  public boolean ignoresAccesses() {
    // All later threads come after what it does alone, but a critical section may outlast that.
    return isAlone && locks[0] == 0 && !hasFreed && !input.followsUnits;
  }

  @Override
  public boolean mindsFreedMemory() {
    return !input.followsStacks();
  }

  @Override
  public boolean needsBlocks() {
    return !ignoresAccesses() || input.followsStacks();
  }

  @Override
  public void beginBlocks(Cursor cursor, int end) {
    if (needsBlocks()) {
      running = cursor;
      if (cursor.thread != latestThread) {
        add(cursor.thread, batch.end(), WalkBatch.NO_STEP, 0, 0, 0);
      }
      shift = batch.chunk.blockCount - cursor.block;
      cursor.unfold();
      batch.addBlocks(cursor);
    }
  }

  @Override
  public boolean takeFolded(Cursor cursor, Runs distinct) {
    if (locksOf(cursor.thread) > 0) {
      return false;
    }
    if (needsBlocks()) {
      latestThread = cursor.thread;
      input.addFolded(cursor, distinct, stateOf(cursor.thread), batch);
      endBlocks();
    }
    return true;
  }

  @Override
  public void endBlocks() {
    running = null;
    if (batch.isFull()) {
      handOver();
    }
  }

  @Override
  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  public void add(Cursor cursor, int access, Step step, long first, long second, long third) {
    int thread = cursor.thread;
    if (step == Step.LOCK || (step == Step.UNLOCK && first == second && locksOf(thread) > 0)) {
      locks = thread < locks.length ? locks : Arrays.copyOf(locks, 2 * thread);
      locks[thread] += step == Step.LOCK ? 1 : -1;
    }
    if (isAlone || step == Step.STACK) {
      hasFreed |= step == Step.FREE && mindsFreedMemory();
      isAlone = thread == 0 && step != Step.FORK && (step != Step.STACK || third == 0);
      if (ignoresAccesses() && (step == Step.FLAGS || step == Step.RANGE)) {
        return;
      }
    }
    long position = running == null ? batch.end() : Step.position(running.block + shift, access);
    add(thread, position, step.ordinal(), first, second, third);
    if (running == null) {
      endBlocks();
    } else if (cursor != running) {
      add(running.thread, position, WalkBatch.NO_STEP, 0, 0, 0);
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

  private void add(int thread, long position, int kind, long first, long second, long third) {
    latestThread = thread;
    batch.addStep(thread, stateOf(thread), position, kind, first, second, third);
  }

  private int stateOf(int thread) {
    return (locksOf(thread) > 0 ? WalkBatch.HOLDS_LOCK : 0)
        | (ignoresAccesses() ? WalkBatch.ACCESSES_ARE_USELESS : 0);
  }

  private int locksOf(int thread) {
    return thread < locks.length ? locks[thread] : 0;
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
