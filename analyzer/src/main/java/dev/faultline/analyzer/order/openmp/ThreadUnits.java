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
 * Writes one thread's steps on units of work. Each unit has a place of its own in happens-before,
 * and the thread itself counts as one.
 */
final class ThreadUnits {
  /**
   * A unit's number rests while this many others end. Its next user then counts as coming after it,
   * which can hide a race but never invent one. A prime, so that no usual stride falls in step.
   */
  private static final int RESTING_UNITS = 13;

  static final class Unit {
    final int number;

    /** For a chunk or a block, the unit of the implicit task around it. */
    final @Nullable Unit home;

    /** Whether it has asked which thread it is on, and so may use what is kept for that thread. */
    boolean bound;

    Unit(int number, @Nullable Unit home) {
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

  // Edges within the thread: its latest barrier, its ended chunks and blocks, its bound units.
  private final SyncObject phaseStart;
  private final SyncObject endedWork;
  private final SyncObject boundUnits;

  private Unit current;
  private boolean muted;

  /** What replay was last told; null for the runtime. */
  private @Nullable Unit announced;

  private boolean regionEnded;

  ThreadUnits(
      int thread, int threadCount, StepWriter steps, Ordering ordering, IntArrayList threadOfUnit) {
    this.thread = thread;
    this.threadCount = threadCount;
    this.steps = steps;
    this.ordering = ordering;
    this.threadOfUnit = threadOfUnit;
    phaseStart = ordering.create(thread);
    endedWork = ordering.create(thread);
    boundUnits = ordering.create(thread);
    current = new Unit(thread, null);
    announced = current;
  }

  Unit current() {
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

  Unit newTask() {
    return new Unit(newNumber(), null);
  }

  void switchTo(Unit next) {
    if (current.bound) {
      within(Step.UNIT_RELEASE, boundUnits);
    }
    current = next;
    if (next.bound) {
      within(Step.UNIT_ACQUIRE, boundUnits);
    }
  }

  void rest(Unit ended) {
    resting.addLast(ended.number);
  }

  /** Orders the current unit with the others of this thread that know where they are. */
  void bind() {
    if (!current.bound) {
      current.bound = true;
      within(Step.UNIT_ACQUIRE, boundUnits);
    }
  }

  /** Chunks and blocks begin from here, where every thread of the team knows the same. */
  void beginPhase() {
    within(Step.UNIT_RELEASE, phaseStart);
  }

  void beginWork() {
    current = new Unit(newNumber(), current);
    within(Step.UNIT_ACQUIRE, phaseStart);
  }

  /** The thread's own code comes after its chunks and blocks: it may know which it has run. */
  void endWork() {
    Unit home = current.home;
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
    acquireAlone(edge);
    if (!edge.inherited.isEmpty()) {
      edge.inherited.forEach(this::acquireAlone);
    }
  }

  private void acquireAlone(Edge edge) {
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

  private void announce(@Nullable Unit unit) {
    if (unit != announced) {
      announced = unit;
      ordering.switchUnit(thread);
      int home = unit == null || unit.home == null ? UnitListener.NONE : unit.home.number;
      steps.add(thread, Step.UNIT, unit == null ? UnitListener.NONE : unit.number, home);
    }
  }
}
