package dev.faultline.analyzer.order.openmp;

import com.carrotsearch.hppc.IntArrayDeque;
import com.carrotsearch.hppc.IntArrayList;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.models.UnitListener;
import dev.faultline.trace.event.UnitMemory;
import org.jspecify.annotations.Nullable;

/**
 * Writes one thread's steps on units of work. A strand is a place in happens-before: the thread's
 * own, or that of a unit which it runs.
 */
final class Strands {
  /**
   * A unit's number rests while this many others end. Its next user then counts as coming after it,
   * which can hide a race but never invent one. A prime, so that no usual stride falls in step.
   */
  private static final int RESTING_UNITS = 13;

  static final class Strand {
    final int number;

    /** For a chunk or a block, the strand of the implicit task around it. */
    final @Nullable Strand home;

    /** Whether it has asked which thread it is on, and so may use what is kept for that thread. */
    boolean bound;

    Strand(int number, @Nullable Strand home) {
      this.number = number;
      this.home = home;
    }
  }

  final int thread;

  private final StepWriter steps;
  private final Ordering ordering;
  private final IntArrayList threadOfUnit;
  private final int threadCount;
  private final IntArrayDeque resting = new IntArrayDeque();

  // Edges within the thread: its latest barrier, its ended chunks and blocks, its bound strands.
  private final SyncObject phaseStart;
  private final SyncObject endedWork;
  private final SyncObject boundStrands;

  private Strand current;
  private boolean muted;

  /** What replay was last told; null for the runtime. */
  private @Nullable Strand announced;

  private boolean regionEnded;

  Strands(
      int thread, int threadCount, StepWriter steps, Ordering ordering, IntArrayList threadOfUnit) {
    this.thread = thread;
    this.threadCount = threadCount;
    this.steps = steps;
    this.ordering = ordering;
    this.threadOfUnit = threadOfUnit;
    phaseStart = ordering.create(thread);
    endedWork = ordering.create(thread);
    boundStrands = ordering.create(thread);
    current = new Strand(thread, null);
    announced = current;
  }

  Strand current() {
    return current;
  }

  boolean isMuted() {
    return muted;
  }

  /** Ends the steps of one event, and says whether the runtime's code comes next. */
  void goOn(boolean inRuntime) {
    muted = inRuntime;
    announce(inRuntime ? null : current);
    regionEnded = false;
  }

  Strand newTask() {
    return new Strand(newNumber(), null);
  }

  void switchTo(Strand next) {
    if (current.bound) {
      within(Step.UNIT_RELEASE, boundStrands);
    }
    current = next;
    if (next.bound) {
      within(Step.UNIT_ACQUIRE, boundStrands);
    }
  }

  void rest(Strand ended) {
    resting.addLast(ended.number);
  }

  /** Orders the current strand with the others of this thread that know where they are. */
  void bind() {
    if (!current.bound) {
      current.bound = true;
      within(Step.UNIT_ACQUIRE, boundStrands);
    }
  }

  /** Chunks and blocks begin from here, where every thread of the team knows the same. */
  void beginPhase() {
    within(Step.UNIT_RELEASE, phaseStart);
  }

  void beginWork() {
    current = new Strand(newNumber(), current);
    within(Step.UNIT_ACQUIRE, phaseStart);
  }

  /** The thread's own code comes after its chunks and blocks: it may know which it has run. */
  void endWork() {
    Strand home = current.home;
    if (home != null) {
      within(Step.UNIT_RELEASE, endedWork);
      rest(current);
      current = home;
      within(Step.UNIT_ACQUIRE, endedWork);
    }
  }

  void release(Edge edge) {
    beforeEdge();
    if (edge.object == null) {
      edge.object = ordering.create(thread);
    }
    if (edge.gathers) {
      ordering.shared(thread, edge.object, Step.RECORDED_ORDER, Step.RELEASE, 0);
      edge.hasNews = true;
    } else {
      ordering.release(thread, edge.object);
    }
  }

  void acquire(Edge edge) {
    SyncObject object = edge.object;
    if (object == null) {
      return;
    }
    beforeEdge();
    if (edge.hasNews) {
      edge.hasNews = false;
      ordering.gather(thread, object);
    } else {
      ordering.acquire(thread, object, edge.gathers ? Step.BARRIER : Step.DEPENDENCE);
    }
  }

  void retire(Edge edge) {
    if (edge.object != null) {
      ordering.retire(edge.object);
    }
    edge.object = null;
    edge.retired = true;
  }

  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  void memory(UnitMemory kind, long start, long end) {
    if (start < end) {
      steps.add(thread, Step.UNIT_MEMORY, start, end - start, kind.ordinal());
    }
  }

  private int newNumber() {
    if (resting.size() >= RESTING_UNITS) {
      return resting.removeFirst();
    }
    threadOfUnit.add(thread);
    return threadCount + threadOfUnit.size() - 1;
  }

  /** These edges hold between the real threads too, so every scheme hears them. */
  private void beforeEdge() {
    if (!regionEnded) {
      regionEnded = true;
      steps.add(thread, Step.END_REGION);
    }
    announce(current);
  }

  private void within(Step step, SyncObject object) {
    announce(current);
    steps.add(thread, step, object.id);
  }

  private void announce(@Nullable Strand strand) {
    if (strand != announced) {
      announced = strand;
      ordering.switchUnit(thread);
      int home = strand == null || strand.home == null ? UnitListener.NONE : strand.home.number;
      steps.add(thread, Step.UNIT, strand == null ? UnitListener.NONE : strand.number, home);
    }
  }
}
