package dev.faultline.analyzer.order;

import dev.faultline.analyzer.order.atomics.CellRules;
import dev.faultline.analyzer.order.atomics.CodeOrders;
import dev.faultline.analyzer.order.atomics.SpinWait;
import dev.faultline.analyzer.order.atomics.WatchedMemory;
import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallRules;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.openmp.OpenMpRules;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.survey.AtomicEvidence;
import dev.faultline.analyzer.order.threads.ThreadRules;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.Runs;
import org.jspecify.annotations.Nullable;

/** Decides what the accesses of executed blocks are: data, atomic, private, or an idle spin. */
final class BlockRules {
  private static final int ONCE_CONTROL_BYTES = 4;
  private static final int MOVES_FRAME = BlockTable.CALL | BlockTable.RETURN;
  private static final int NOTABLE =
      BlockTable.GUARDS_PRIVATE_DATA
          | BlockTable.SPIN
          | BlockTable.FENCE
          | BlockTable.PASSES_ORDER
          | BlockTable.OPEN_MP;

  /** Whether the process is in the region of interest. */
  boolean interesting = true;

  /** Until it has entered the region, its blocks only set the scene, and take no time. */
  boolean hasEntered;

  @Nullable RuntimeAccessListener ofFreedMemory;

  final PrivateAccesses privateAccesses;

  private final RecordedWalk walk;
  private final BlockTable table;
  private final OpenCalls openCalls;
  private final Lifetimes lifetimes;
  private final StepWriter steps;
  private final WatchedMemory watched;
  private final CellRules cells;
  private final CodeOrders orders;
  private final CallRules calls;
  private final ThreadRules threads;
  private final AnnotationRules annotations;
  private final @Nullable OpenMpRules openMp;
  private final PerThread<SpinWait> spins = new PerThread<>(thread -> new SpinWait());

  private final RunScreen screen;

  /** Null if a survey has gathered it. */
  private final @Nullable AtomicEvidence evidence;

  BlockRules(
      RecordedWalk walk,
      BlockTable table,
      OpenCalls openCalls,
      Lifetimes lifetimes,
      StepWriter steps,
      WatchedMemory watched,
      CellRules cells,
      CallRules calls,
      ThreadRules threads,
      AnnotationRules annotations,
      @Nullable OpenMpRules openMp,
      @Nullable AtomicEvidence evidence) {
    this.walk = walk;
    this.table = table;
    this.openCalls = openCalls;
    this.lifetimes = lifetimes;
    this.steps = steps;
    this.watched = watched;
    privateAccesses = new PrivateAccesses(table);

    this.cells = cells;
    orders = cells.orders;
    this.calls = calls;
    this.threads = threads;
    this.annotations = annotations;
    this.openMp = openMp;
    this.evidence = evidence;
    screen = new RunScreen(table, watched, lifetimes.memory);
  }

  SpinWait spinOf(int thread) {
    return spins.get(thread);
  }

  /**
   * The stretch's runs, if it is folded and has only checked data accesses. No step falls in it.
   */
  @Nullable Runs plainRuns(Cursor cursor, int end) {
    int thread = cursor.thread;
    if (end - cursor.block < Runs.SHORTEST_STRETCH
        || !cursor.folds()
        || openCalls.innermost(thread) != null
        || annotations.mayHide(thread)
        || spins.get(thread).isWaiting()) {
      return null;
    }
    watched.advanceTo(walk.time());
    long endTime = walk.time() + end - cursor.block;
    boolean watching = !watched.isEmptyUntil(endTime);
    int notable = notable(thread, null) & cursor.features;
    if ((!watching && notable == 0 && !steps.sink.needsBlocks())
        || watched.nextChange() <= endTime
        || !cursor.isFolded()) {
      return null;
    }
    Runs runs = cursor.distinctRuns();
    if (!screen.arePlain(runs, notable, watching)) {
      return null;
    }
    steps.setMode(thread, mode(false));
    return runs;
  }

  void blocks(Cursor cursor, int end) {
    int thread = cursor.thread;
    SpinWait spin = spins.get(thread);
    if (openCalls.isInOpaqueCall(thread)) {
      steps.setMode(thread, spin.isIdle() ? Mode.IDLE : mode(true));
      return;
    }
    Call call = openCalls.innermost(thread);
    long time = walk.time();
    watched.advanceTo(time);
    boolean watching = !watched.isEmptyUntil(time + end - cursor.block);
    if (!spin.isIdle()) {
      steps.setMode(thread, mode(false));
    }
    int notable = notable(thread, call);
    boolean ignoring = annotations.ignoresSome(thread);
    if (!watching
        && !ignoring
        && call == null
        && !spin.isWaiting()
        && (cursor.features & notable) == 0) {
      return;
    }
    boolean expectsCallback = call != null && call.hook() != null && calls.awaitsCallback(call);
    Chunk chunk = cursor.chunk;
    long start = time - cursor.block;
    for (int i = cursor.block; i < end; i++) {
      if (!expectsCallback && !ignoring && !spin.isWaiting()) {
        // Most blocks need nothing, for as long as no watch begins or ends.
        int limit = (int) Math.max(i, Math.min(end, watched.nextChange() - start));
        i =
            watching
                ? watched.skip(table, chunk, i, limit, cursor.firstBaseOf(i), notable)
                : cursor.skip(i, limit, notable);
        if (i == end) {
          return;
        }
      }
      time = start + i;
      int base = cursor.firstBaseOf(i);
      int block = chunk.blocks[i];
      int features = table.features[block] & notable;
      watched.advanceTo(time);
      if (expectsCallback && call != null && BlockTable.synchronises(table.owner[block])) {
        cursor.block = i;
        expectsCallback = calls.calledBack(thread, call, table.firstPc[block]);
      }
      if (evidence != null && (features & BlockTable.EVIDENCE) != 0) {
        evidence.examine(thread, block, chunk.bases, base);
        notable |= evidenceFor(thread);
        features = table.features[block] & notable;
        watching = true;
      }
      if ((features & ~MOVES_FRAME) != 0
          || ignoring
          || spin.isWaiting()
          || (watching && watched.skip(table, chunk, i, i + 1, base, 0) == i)) {
        cursor.block = i;
        if (openMp != null && (features & BlockTable.OPEN_MP) != 0) {
          openMp.examine(cursor);
        }
        examine(thread, spin, call, block, chunk.bases, base);
      }
      if (evidence != null && (features & MOVES_FRAME) != 0) {
        evidence.moveFrame(thread, block, chunk.bases, base, time + 1);
      }
    }
  }

  private int notable(int thread, @Nullable Call call) {
    int notable = NOTABLE | guardedIn(call) | evidenceFor(thread);
    // The runtime's code only matters for what it hides, and its spins and atomics have features.
    return steps.sink.ignoresAccesses() ? notable & ~guardedIn(call) : notable;
  }

  /** The features of the blocks that may begin or end a watch. */
  private int evidenceFor(int thread) {
    if (evidence == null) {
      return 0;
    }
    return BlockTable.EVIDENCE | (evidence.watchesStackOf(thread) ? MOVES_FRAME : 0);
  }

  private Mode mode(boolean unchecked) {
    if (!interesting) {
      return hasEntered ? Mode.UNINTERESTING : Mode.IDLE;
    }
    return unchecked ? Mode.UNCHECKED : Mode.CHECKED;
  }

  private void examine(
      int thread, SpinWait spin, @Nullable Call call, int block, long[] bases, int base) {
    int features = table.features[block];
    boolean hasSpinRead = (features & BlockTable.SPIN) != 0;
    if ((features & BlockTable.PASSES_ORDER) != 0) {
      orders.enter(thread, block);
    }
    if (hasSpinRead || spin.isWaiting()) {
      boolean idle = spin.repeats(print(block, bases, base), hasSpinRead);
      steps.setMode(thread, idle ? Mode.IDLE : mode(false));
      if (idle) {
        return;
      }
    }
    boolean guarded = (features & guardedIn(call)) != 0;
    boolean annotated = annotations.mayHide(thread);
    boolean synchronises = BlockTable.synchronises(table.owner[block]);
    int first = table.firstAccess[block];
    int count = table.accessCount(block);
    for (int index = 0; index < count; index++) {
      steps.access = index;
      if ((features & BlockTable.FENCE) != 0) {
        orders.addFences(thread, block, index);
      }
      long word = table.words[first + index];
      long address = table.address(first + index, bases, base);
      int bits = BlockTable.bits(word);
      if (address < 0) {
        continue;
      }
      if (annotated
          && annotations.hides(thread, address, AccessBits.size(bits), AccessBits.isWrite(bits))) {
        steps.setMode(thread, mode(true));
      } else if (guarded && (bits & AccessBits.UNCHECKED) == 0) {
        guard(thread, first + index, isHidden(thread, call, address, word));
      } else if (annotated) {
        steps.setMode(thread, mode(false));
      }
      boolean spinning = hasSpinRead && table.has(BlockTable.instruction(word), Hint.SPIN_READ);
      if (spin.isWaiting() && AccessBits.isWrite(bits) && !spinning) {
        noteWrite(thread, address);
      }
      if ((bits & AccessBits.LOCKED) != 0) {
        if (table.owner[block] == Owner.THREADING) {
          threads.reap(thread, lifetimes.exitedOwnerOf(address));
        }
        if (index > 0 && table.isFailedSwap(first + index)) {
          continue;
        }
      }
      if (synchronises && watched.mayContain(address, AccessBits.size(bits))) {
        cells.access(thread, address, word, spinning, spin);
      } else if (!synchronises) {
        cells.dataAccess(thread, address, bits);
      }
    }
    steps.access = count;
    if ((features & BlockTable.FENCE) != 0) {
      orders.addFences(thread, block, count);
    }
    if (guarded || annotated) {
      steps.setMode(thread, mode(false));
    }
    steps.access = 0;
  }

  /** The mathematics library has no data of its own, but for what its hooked functions keep. */
  private static int guardedIn(@Nullable Call call) {
    return BlockTable.GUARDS_PRIVATE_DATA | (call == null ? 0 : BlockTable.MATHEMATICS);
  }

  private void guard(int thread, int access, boolean hidden) {
    boolean habit = steps.sink.isForReplay() && privateAccesses.isHabit(access, hidden);
    steps.setMode(thread, mode(hidden && !habit));
    if (habit && !hidden) {
      steps.add(thread, Step.CHECK);
    }
  }

  /** A write is progress, except to a local that nobody watches. */
  private void noteWrite(int thread, long address) {
    if (!lifetimes.isOwnStack(thread, address) || watched.knownCellAt(address) != null) {
      spins.get(thread).stop();
    }
  }

  private boolean isHidden(int thread, @Nullable Call call, long address, long word) {
    boolean write = AccessBits.isWrite(BlockTable.bits(word));
    if (call != null) {
      // A string routine reads past its operands; the ranges that follow say what it needed.
      if (call.hook() == Hook.STRING && !write) {
        return true;
      }
      long offset = address - call.first();
      if (call.hook() == Hook.ONCE && offset >= 0 && offset < ONCE_CONTROL_BYTES) {
        return true;
      }
    }
    boolean isPrivate = lifetimes.memory.isPrivate(address, write);
    if (isPrivate
        && ofFreedMemory != null
        && interesting
        && lifetimes.memory.freedBlockAt(address) != null) {
      ofFreedMemory.hear(walk.cursor(thread), word, address);
    }
    return isPrivate;
  }

  private long print(int block, long[] bases, int base) {
    long print = block;
    for (int i = 0; i < table.baseCount[block]; i++) {
      print = Long.rotateLeft(print * 0x9e3779b97f4a7c15L, 29) ^ bases[base + i];
    }
    return print;
  }
}
