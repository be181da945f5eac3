package dev.faultline.analyzer.replay;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Made-up accesses that bring a new model near to its state at a cut. First come those of regions
 * that have ended: the threads take turns, and each turn is a region that happens after the one
 * before. Then each thread repeats those of the region that it is in. In both parts, the accesses
 * that only a detector remembers come first. Their lines are evicted at once.
 */
public final class Prologue {
  /** It takes each thread this many instructions. */
  static final long INSTRUCTIONS = 1 << 24;

  /** How often its threads wait for each other. */
  static final int GATHERINGS = 3;

  private static final int BATCH_CAPACITY = 512;

  /** Any object will do, since no real step comes before the prologue. */
  private static final int BATON = 0;

  private final class Script {
    final int thread;
    final List<ThreadBatch> batches = new ArrayList<>();
    long time;
    long marks;

    Script(int thread) {
      this.thread = thread;
    }

    void access(long address, int bits) {
      // As if in a loop, or DRFx would put hundreds of lines into one signature.
      withRoom().addAccess(address, bits | AccessBits.AFTER_BACK_EDGE, CallTree.MADE_UP, time);
      time = Math.min(time + 1, INSTRUCTIONS);
    }

    void step(Step step, long... arguments) {
      ThreadBatch batch = withRoom();
      System.arraycopy(
          arguments,
          0,
          batch.stepFields,
          ThreadBatch.argumentsOf(batch.stepCount),
          arguments.length);
      batch.addStep(step, CallTree.MADE_UP, time);
      marks += step.marks() ? 1 : 0;
    }

    private ThreadBatch withRoom() {
      ThreadBatch last = batches.isEmpty() ? null : batches.get(batches.size() - 1);
      if (last == null || last.isFull() || last.leavesCaches != leavesCaches) {
        last = new ThreadBatch(BATCH_CAPACITY);
        last.leavesCaches = leavesCaches;
        batches.add(last);
      }
      return last;
    }
  }

  private final IntObjectHashMap<Script> scripts = new IntObjectHashMap<>();
  private final Cut cut;
  private @Nullable Script hasTurn;

  private boolean leavesCaches = true;

  public Prologue(Cut cut) {
    this.cut = cut;
    for (int thread : cut.liveThreads()) {
      scripts.put(thread, new Script(thread));
    }
  }

  /** Adds an access of an ended region, after all earlier ones. */
  public void addEnded(int thread, long address, int bits) {
    Script script = scripts.get(thread);
    if (script != hasTurn) {
      endTurn();
      if (hasTurn != null) {
        script.step(Step.AWAIT, hasTurn.thread, hasTurn.marks, Step.RECORDED_ORDER);
      }
      script.step(Step.ACQUIRE, BATON);
      hasTurn = script;
    }
    script.access(address, bits);
  }

  /** The further accesses of ended regions leave their lines in the caches. */
  public void cacheEnded() {
    leavesCaches = false;
  }

  /** Follows the last access of an ended region. */
  public void openRegions() {
    endTurn();
    leavesCaches = true;
    for (var script : scripts.values()) {
      script.value.step(Step.GATHER);
      script.value.step(Step.ACQUIRE, BATON);
    }
  }

  /** The further accesses of open regions leave their lines in the caches. */
  public void cacheOpen() {
    leavesCaches = false;
    for (var script : scripts.values()) {
      script.value.time = isWaiting(script.value) ? INSTRUCTIONS : script.value.time;
      script.value.step(Step.GATHER);
    }
  }

  /** Adds an access of the thread's open region. It must conflict with no other such. */
  public void addOpen(int thread, long address, int bits) {
    scripts.get(thread).access(address, bits);
  }

  public void finish() {
    for (var script : scripts.values()) {
      // One that waits goes straight back to that, and so leaves a shared core to the others.
      if (!isWaiting(script.value)) {
        script.value.time = INSTRUCTIONS;
        script.value.step(Step.GATHER);
      }
      script.value.batches.forEach(this::countMarksAsTheRunDoes);
    }
  }

  Iterator<ThreadBatch> batchesOf(int thread) {
    return scripts.get(thread).batches.iterator();
  }

  /** The marks that a thread starts with, so that it ends the prologue with those of the cut. */
  long firstMarks(int thread) {
    return Objects.requireNonNull(cut.placeOf(thread)).marks() - scripts.get(thread).marks;
  }

  private boolean isWaiting(Script script) {
    return Objects.requireNonNull(cut.placeOf(script.thread)).isWaiting();
  }

  private void countMarksAsTheRunDoes(ThreadBatch batch) {
    for (int step = 0; step < batch.stepCount; step++) {
      if (batch.steps[step] == Step.AWAIT) {
        batch.stepFields[ThreadBatch.argumentsOf(step) + Argument.MARK.slot] +=
            firstMarks((int) batch.argument(step, Argument.THREAD));
      }
    }
  }

  private void endTurn() {
    if (hasTurn != null) {
      hasTurn.step(Step.END_REGION, 1);
      hasTurn.step(Step.RELEASE, BATON);
    }
  }
}
