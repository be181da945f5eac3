package dev.faultline.analyzer.order;

import com.carrotsearch.hppc.IntLongHashMap;
import dev.faultline.analyzer.order.atomics.CellRules;
import dev.faultline.analyzer.order.atomics.CodeOrders;
import dev.faultline.analyzer.order.atomics.SpinWait;
import dev.faultline.analyzer.order.atomics.WatchedMemory;
import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.CallRules;
import dev.faultline.analyzer.order.calls.DescriptorRules;
import dev.faultline.analyzer.order.calls.Futex;
import dev.faultline.analyzer.order.calls.ImpliedRules;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.calls.ServiceThreads;
import dev.faultline.analyzer.order.calls.SystemCalls;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.LifeRules;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.openmp.OpenMpRules;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepSink;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.order.survey.AtomicEvidence;
import dev.faultline.analyzer.order.survey.Survey;
import dev.faultline.analyzer.order.threads.ThreadRules;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.ThreadLocalLayout;
import dev.faultline.analyzer.plan.Units;
import dev.faultline.trace.event.Annotation;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.Runs;
import dev.faultline.trace.event.Stated;
import dev.faultline.trace.event.Tasking;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Hands each block and event of a walk to its rules, and holds those for the kernel. */
public final class EventRules implements RecordedWalk.Visitor {
  private static final long ANY_CHANNEL = 0;
  private static final Stated[] STATED = Stated.values();

  final ThreadRules threads;

  private final RecordedWalk walk;
  private final StepWriter steps;
  private final Ordering ordering;
  public final OpenCalls openCalls;
  public final Lifetimes lifetimes;
  private final WatchedMemory watched;
  private final CallRules calls;
  private final ImpliedRules implied;
  private final DescriptorRules descriptors;
  private final ServiceThreads services;
  private final AnnotationRules annotations;
  private final LifeRules lives;
  private final CellRules cells;
  private final @Nullable OpenMpRules openMp;
  final BlockRules blocks;
  private final boolean polls;

  /** Kernel channels and signal handlers, or the objects of a text trace. */
  private final Map<Long, SyncObject> named = new HashMap<>();

  private final IntLongHashMap systemCall = new IntLongHashMap();

  private final BlockTable table;
  private final DeclaredAtomics declared;
  private final AtomicEvidence evidence;
  private final boolean isSurveyed;
  private final long threadLocalBytes;
  private boolean metOpenMp;
  private @Nullable CallChange latestCall;
  private @Nullable LifeChange latestLife;

  /**
   * Makes the rules for one walk.
   *
   * @param survey null to learn of atomics only as their evidence shows. The threads then have less
   *     order and more data accesses than with a survey, and never the other way round.
   * @param declaredAtomic tells the globals that the user declares atomic, by name
   */
  public EventRules(
      RecordedWalk walk,
      BlockTable table,
      StepSink sink,
      @Nullable Survey survey,
      Predicate<String> declaredAtomic) {
    this.walk = walk;
    this.table = table;
    isSurveyed = survey != null;
    threadLocalBytes = isSurveyed ? new ThreadLocalLayout(table.program.files()).size() : 0;
    steps = new StepWriter(walk, sink);
    ordering = new Ordering(steps);
    threads = new ThreadRules(walk, steps, ordering);
    calls = new CallRules(steps, ordering, threads);
    declared = new DeclaredAtomics(table.globals, declaredAtomic);
    watched =
        new WatchedMemory(survey == null ? new PriorityQueue<>() : survey.watches.read(), ordering);
    cells = new CellRules(steps, watched, new CodeOrders(table, steps, ordering));
    polls = survey == null || survey.polls;
    openCalls = new OpenCalls(EnumSet.allOf(Hook.class));
    lifetimes = new Lifetimes(walk, table, openCalls);
    evidence =
        survey == null ? new AtomicEvidence(table, openCalls, lifetimes, watched) : survey.evidence;
    openMp =
        survey != null && survey.teams.isNeeded()
            ? new OpenMpRules(walk, table, steps, ordering, lifetimes, survey.teams)
            : null;
    annotations = new AnnotationRules(steps, calls, threads, watched, lifetimes.memory);
    blocks =
        new BlockRules(
            walk,
            table,
            openCalls,
            lifetimes,
            steps,
            watched,
            cells,
            calls,
            threads,
            annotations,
            openMp,
            isSurveyed ? null : evidence);
    BooleanSupplier mayRace = () -> blocks.interesting && threads.areSeveral();
    implied = new ImpliedRules(steps, survey == null ? address -> true : survey::isMortal, mayRace);
    descriptors = new DescriptorRules(steps, mayRace);
    services = new ServiceThreads(steps, ordering);
    if (survey != null && survey.fencesEverywhere) {
      cells.orders.fenceEverywhere();
    }
    lives = new LifeRules(steps, calls, implied);
    addCode();
  }

  /** Takes in what the table has gained, before the walk gets to it. */
  public void addCode() {
    lifetimes.memory.addStatics();
    declared
        .takeNew()
        .forEach(global -> watched.declare(global, table.globals.isRuntimeAtomic(global)));
    cells.orders.addCode();
  }

  /** Why bytes have counted as atomic. */
  public List<Plan.Evidence> reasons() {
    Set<Plan.Evidence> reasons = new LinkedHashSet<>(declared.reasons);
    reasons.addAll(evidence.reasons());
    return List.copyOf(reasons);
  }

  /** Whether the program has called an OpenMP runtime, whose teams only a survey can tell. */
  public boolean needsSurvey() {
    return metOpenMp && !isSurveyed;
  }

  /** What the latest event did to a call, if anything. */
  public @Nullable CallChange latestCall() {
    return latestCall;
  }

  /** The life that it began, if any. */
  public @Nullable LifeChange latestLife() {
    return latestLife;
  }

  /** Whether the process is in the region of interest. */
  public boolean isInteresting() {
    return blocks.interesting;
  }

  /** Such accesses are not checked for races. */
  public void tellOfFreedMemory(RuntimeAccessListener listener) {
    blocks.ofFreedMemory = listener;
  }

  public Units units() {
    return openMp == null ? Units.NONE : openMp.units();
  }

  @Override
  public void blocks(Cursor cursor, int end) {
    Runs plain = blocks.plainRuns(cursor, end);
    if (plain != null && steps.sink.takeFolded(cursor, plain)) {
      return;
    }
    steps.sink.beginBlocks(cursor, end);
    blocks.blocks(cursor, end);
    steps.sink.endBlocks();
  }

  @Override
  public void event(Cursor cursor) {
    int thread = cursor.thread;
    SpinWait spin = blocks.spinOf(thread);
    latestCall = null;
    latestLife = null;
    switch (cursor.eventType()) {
      case SLICE -> {
        threads.runs(thread);
        spin.resume();
        return;
      }
      case TURN_END -> {
        return;
      }
      case SYSCALL, READ_RANGE, WRITE_RANGE, INSTRUCTIONS -> {
        // A spin-wait may yield or sleep.
        if (spin.isIdle()) {
          return;
        }
      }
      case CALL -> {
        if (!spin.retries(Hook.ofCode(cursor.argument(0)), cursor.argument(1))) {
          spin.stop();
        }
      }
      case RETURN -> {
        Call call = openCalls.innermost(thread);
        if (call != null && call.isTry() && cursor.argument(1) != 0) {
          spin.failed(call);
        } else {
          spin.stop();
        }
      }
      default -> spin.stop();
    }
    watched.advanceTo(walk.time());
    interpret(cursor);
    // A text trace or a lazy release may have given another thread a turn.
    if (!threads.hasExited(thread)) {
      steps.run(thread);
    }
  }

  /** Hands an event on: to the open calls, to the lives of memory, and to the rules for both. */
  private void follow(Cursor cursor) {
    CallChange call = openCalls.follow(cursor);
    LifeChange life = lifetimes.follow(cursor, call);
    latestCall = call;
    latestLife = life;
    if (!isSurveyed) {
      evidence.follow(cursor, life, walk.time());
    }
    if (life != null) {
      lives.apply(life, call == null ? null : call.call());
      annotations.forget(life.life().start(), life.life().end());
    }
    if (call != null
        && call.call().hook() == Hook.ALLOCATOR_WORK
        && call.phase() == CallChange.Phase.ENTERED) {
      lives.mayHaveSwept(cursor.thread, walk.time());
    }
    // An idle retry finds its region ended by the try before, and empty since.
    if (call != null
        && !(call.phase() == CallChange.Phase.ENTERED && blocks.spinOf(cursor.thread).isIdle())) {
      implied.apply(call);
      descriptors.apply(call);
      services.apply(call);
      calls.apply(call);
      implied.applyLate(call);
    }
    if (openMp != null) {
      openMp.follow(cursor, life);
    }
  }

  private void interpret(Cursor cursor) {
    int thread = cursor.thread;
    boolean opaque = openCalls.isInOpaqueCall(thread);
    switch (cursor.eventType()) {
      case CREATE -> {
        if (!opaque) {
          steps.endRegionInPthreads(thread);
        }
        follow(cursor);
        threads.fork(thread, walk.threadNumber(cursor.argument(0)));
        addThreadLocals(thread, walk.threadNumber(cursor.argument(0)), cursor.argument(3));
        services.created(
            thread, openCalls.innermost(thread), walk.threadNumber(cursor.argument(0)));
      }
      case EXIT -> {
        steps.add(thread, Step.END_REGION);
        follow(cursor);
        threads.exit(thread);
      }
      case SYSCALL -> {
        follow(cursor);
        systemCall.put(thread, cursor.argument(0));
        systemCall(cursor, opaque);
      }
      case BAD_DESCRIPTOR -> descriptors.foundClosed(thread);
      case SIGNAL -> {
        follow(cursor);
        SyncObject installed = named.get(handlerKey(cursor.argument(0)));
        if (installed != null) {
          steps.add(thread, Step.END_REGION);
          ordering.acquire(thread, installed);
        }
      }
      case FUTEX -> {
        boolean woken = Futex.waits(cursor.argument(1)) && cursor.argument(2) == 0;
        if (!opaque && woken) {
          cells.futex(thread, cursor.argument(0), true);
        }
      }
      case READ_RANGE -> range(cursor, cursor.argument(0), cursor.argument(1), false);
      case WRITE_RANGE -> range(cursor, cursor.argument(0), cursor.argument(1), true);
      case SEND -> send(thread, cursor.argument(0));
      case RECEIVE -> {
        steps.add(thread, Step.END_REGION);
        ordering.acquire(thread, named(thread, cursor.argument(0)));
      }
      case TASKING -> tasking(cursor, Tasking.ofCode(cursor.argument(0)));
      case ANNOTATION ->
          annotations.apply(
              thread,
              Annotation.ofCode(cursor.argument(0)),
              cursor.argument(1),
              cursor.argument(2));
      case INTEREST -> {
        blocks.interesting = cursor.argument(0) != 0;
        blocks.hasEntered |= blocks.interesting;
        ordering.crossWindow(blocks.interesting);
        descriptors.forget(0, Integer.MAX_VALUE);
        follow(cursor);
      }
      case INSTRUCTIONS -> steps.add(thread, Step.INSTRUCTIONS, cursor.argument(0));
      case STATED ->
          stated(thread, STATED[(int) cursor.argument(0)], cursor.argument(1), cursor.argument(2));
      default -> follow(cursor);
    }
  }

  private void systemCall(Cursor cursor, boolean opaque) {
    int thread = cursor.thread;
    steps.add(thread, Step.SYSTEM_CALL);
    descriptors.systemCall(cursor, opaque);
    if (cursor.argument(0) == Futex.SYSTEM_CALL && !opaque && !Futex.waits(cursor.argument(2))) {
      cells.futex(thread, cursor.argument(1), false);
    } else if (SystemCalls.setsThreadPointer(cursor)) {
      addThreadLocals(thread, thread, cursor.argument(2));
    } else if (SystemCalls.fencesAllThreads(cursor)) {
      cells.orders.fenceEverywhere();
    } else if (SystemCalls.installsHandler(cursor) && threads.areSeveral()) {
      steps.add(thread, Step.END_REGION);
      ordering.release(thread, named(thread, handlerKey(cursor.argument(1))));
    }
  }

  private void addThreadLocals(int thread, int owner, long pointer) {
    if (threadLocalBytes > 0 && owner >= 0 && pointer > threadLocalBytes) {
      steps.add(thread, Step.THREAD_LOCALS, pointer - threadLocalBytes, threadLocalBytes, owner);
    }
  }

  /** No channel has a negative key. */
  private static long handlerKey(long signal) {
    return -signal;
  }

  private void tasking(Cursor cursor, Tasking operation) {
    switch (operation) {
      case SPAWN -> calls.spawn(cursor.thread, cursor.argument(1));
      case SPAWNED_BEGIN -> calls.beginSpawned(cursor.thread, cursor.argument(1));
      default -> {
        metOpenMp = true;
        follow(cursor);
      }
    }
  }

  private void range(Cursor cursor, long address, long length, boolean write) {
    int thread = cursor.thread;
    Call call = openCalls.innermost(thread);
    boolean inStringRoutine = call != null && call.hook() == Hook.STRING;
    // The kernel reads and writes a futex's word atomically.
    boolean ofFutex = !inStringRoutine && systemCall.get(thread) == Futex.SYSTEM_CALL;
    if (blocks.interesting
        && length > 0
        && !ofFutex
        && !openCalls.isInOpaqueCall(thread)
        && !lifetimes.memory.isPrivate(address, write)
        && !annotations.hides(thread, address, length, write)
        && !cursor.isInLoader()) {
      steps.add(thread, Step.RANGE, address, length, write ? 1 : 0);
    }
  }

  private void send(int thread, long channel) {
    steps.add(thread, Step.END_REGION);
    ordering.release(thread, named(thread, channel));
    if (polls && channel != ANY_CHANNEL) {
      ordering.release(thread, named(thread, ANY_CHANNEL));
    }
  }

  private void stated(int thread, Stated operation, long first, long second) {
    switch (operation) {
      case FENCE -> steps.add(thread, Step.FENCE);
      case SYSCALL -> steps.add(thread, Step.SYSTEM_CALL);
      case FLAGS -> steps.add(thread, Step.FLAGS, first, -1);
      case RESET -> ordering.reset(thread, named(thread, first));
      case POST -> ordering.release(thread, endRegionAt(thread, first));
      case WAIT -> ordering.acquire(thread, endRegionAt(thread, first));
      case ACQUIRE -> ordering.lock(thread, endRegionAt(thread, first));
      case RELEASE -> ordering.unlock(thread, endRegionAt(thread, first));
      case SYNC -> steps.endRegionInPthreads(thread);
      case LATE_FORK -> threads.handOver(thread, (int) first);
      case JOIN -> {
        steps.endRegionInPthreads(thread);
        threads.join(thread, first);
      }
      case FORGET -> {
        threads.awaitEveryone(thread);
        steps.add(thread, Step.FORGET, first, second);
      }
    }
  }

  private SyncObject endRegionAt(int thread, long object) {
    steps.endRegionInPthreads(thread);
    return named(thread, object);
  }

  private SyncObject named(int thread, long key) {
    SyncObject object = named.computeIfAbsent(key, unused -> ordering.create(thread));
    object.address = key;
    return object;
  }
}
