package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.AccessGroups;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.stream.Allocations;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.analyzer.stream.HeldLocks;
import dev.faultline.analyzer.stream.RunContext;
import dev.faultline.analyzer.stream.ShadowStack;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.Finding;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Runs;
import java.util.BitSet;

/**
 * Follows the call stacks too, and gives the detector the accesses to suspect words, with their
 * sites. Under a lock it gives all others as well, since they may order critical sections.
 */
final class NamingInput extends DetectorInput {
  /** Where the walk is, for the findings. Its clock counts the instructions of all threads. */
  static final class Position implements RunContext {
    private final CallTree calls = new CallTree();
    private final Allocations allocations = new Allocations();
    private final PerThread<Trail> trails = new PerThread<>(thread -> new Trail());
    private final HeldLocks heldLocks = new HeldLocks();
    private long clock;

    HeldLocks heldLocks() {
      return heldLocks;
    }

    @Override
    public CallTree calls() {
      return calls;
    }

    @Override
    public Allocations allocations() {
      return allocations;
    }

    @Override
    public Finding.Timeline timeline(int thread, int other, long site, long address) {
      Trail earlier = trails.get(other);
      return new Finding.Timeline(
          trails.get(thread).regionStart, earlier.regionStart, !earlier.hasEnded, clock);
    }
  }

  private static final class Trail {
    final ShadowStack stack = new ShadowStack();
    long lastSite;
    long regionStart;
    boolean hasEnded;
  }

  private static final int MOVES_FRAME = BlockTable.CALL | BlockTable.RETURN | BlockTable.TAIL_CALL;

  private final BitSet picked = new BitSet();
  private final AccessGroups.ByteVisitor anySuspect;
  private final SuspectWords suspects;
  private final Position position;
  private final CallTree.Numbering numbering;

  NamingInput(
      BlockTable table,
      boolean followsUnits,
      SuspectWords suspects,
      Position position,
      Watcher... watchers) {
    super(table, followsUnits, watchers);
    this.suspects = suspects;
    this.position = position;
    anySuspect = (address, read, written) -> suspects.meetAny(address, read);
    numbering = position.calls.newNumbering();
  }

  @Override
  boolean takes(Step step) {
    return step == Step.END_REGION
        || step == Step.HEAP_BLOCK
        || step == Step.MAPPING
        || step == Step.THREAD_LOCALS
        || (step != Step.KEEP && super.takes(step));
  }

  @Override
  String stage() {
    return "name races";
  }

  @Override
  boolean followsStacks() {
    return true;
  }

  /** Picks the blocks that move frames or meet a suspect. */
  @Override
  void addFolded(Cursor cursor, Runs distinct, int state, WalkBatch to) {

    picked.clear();

    int end = (state & WalkBatch.ACCESSES_ARE_USELESS) == 0 ? distinct.size : 0;
    for (int run = 0;
        (run = table.groups.findRun(distinct, run, end, anySuspect)) < end;
        run += Runs.WORDS) {
      picked.set(Runs.block(distinct.words[run + Runs.HEAD]));
    }
    to.addStep(cursor.thread, state, to.end(), WalkBatch.NO_STEP, 0, 0, 0);
    long passedOver = cursor.pickBlocks(this::isPicked, to.chunk);
    int last = cursor.chunk.blocks[cursor.chunk.endOf(cursor.event) - 1];
    to.addStep(
        cursor.thread,
        state,
        to.end(),
        WalkBatch.FOLDED,
        passedOver,
        isPicked(last) ? NO_INSTRUCTION : table.lastInstruction[last],
        0);
  }

  @Override
  void takeFolded(long passedOverInstructions, long lastInstruction) {
    position.clock += passedOverInstructions;
    if (lastInstruction != NO_INSTRUCTION) {
      trail().lastSite = trail().stack.site((int) lastInstruction, numbering);
    }
  }

  @Override
  void take(Step step, long[] arguments, int at) {
    switch (step) {
      case LOCK, READ_LOCK, UNLOCK -> {
        deliver();
        position.heldLocks.follow(thread.id(), step, arguments, at);
      }
      case HEAP_BLOCK, MAPPING, STACK, THREAD_LOCALS -> {
        deliver();
        position.allocations.add(step, arguments, at, siteOfStep());
      }
      case END_REGION -> {
        deliver();
        trail().regionStart = position.clock;
      }
      case FORK ->
          position.trails.get((int) arguments[at + Argument.THREAD.slot]).regionStart =
              position.clock;
      case EXIT -> trail().hasEnded = true;
      default -> {}
    }
    super.take(step, arguments, at);
  }

  @Override
  long siteOfStep() {
    return trail().lastSite;
  }

  @Override
  protected boolean passBlocks(int end) {
    ShadowStack stack = trail().stack;
    boolean isChecked = mode == Mode.CHECKED && !areAccessesUseless;
    int[] ids = chunk.blocks;
    long[] bases = chunk.bases;
    int firstBase = base;
    long clock = position.clock;
    for (int place = block; place < end; place++) {
      int id = ids[place];
      if (isChecked && (holdsLock || meetsSuspect(id, bases, firstBase))) {
        position.clock = clock;
        passAccessesOf(id, firstBase);
      }
      if (place == end - 1) {
        trail().lastSite = stack.site(table.lastInstruction[id], numbering);
      }
      stack.leave(table, id, bases, firstBase);
      clock += table.instructionCount[id];
      firstBase += table.baseCount[id];
    }
    position.clock = clock;
    block = end;
    base = firstBase;
    return true;
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    if (suspects.meet(address, AccessBits.size(bits))) {
      batch.site[count] =
          instruction == NO_INSTRUCTION ? siteOfStep() : trail().stack.site(instruction, numbering);
      super.passAccess(address, bits, instruction);
    } else if (holdsLock) {
      super.passAccess(address, bits | AccessBits.ONLY_ORDERS, instruction);
    }
  }

  @Override
  protected void leaveBlock(int id) {
    Trail trail = trail();
    trail.lastSite = trail.stack.site(table.lastInstruction[id], numbering);
    trail.stack.leave(table, id, chunk.bases, base);
    position.clock += table.instructionCount[id];
  }

  private boolean isPicked(int id) {
    return (table.features[id] & MOVES_FRAME) != 0 || picked.get(id);
  }

  private boolean meetsSuspect(int id, long[] bases, int firstBase) {
    long[] words = table.groups.words.buffer;
    boolean near = false;
    for (int at = table.groups.first[id], to = table.groups.first[id + 1];
        at != to;
        at += AccessGroups.WORDS) {
      near |=
          suspects.meetAny(
              AccessGroups.address(words, at, bases, firstBase), words[at + AccessGroups.TOUCHED]);
    }
    return near;
  }

  private void passAccessesOf(int id, int firstBase) {
    for (int i = table.firstAccess[id]; i < table.firstAccess[id + 1]; i++) {
      long address = table.address(i, chunk.bases, firstBase);
      if (address >= 0) {
        passAccess(
            address, BlockTable.bits(table.words[i]), BlockTable.instruction(table.words[i]));
      }
    }
  }

  private Trail trail() {
    return position.trails.get(thread.id());
  }
}
