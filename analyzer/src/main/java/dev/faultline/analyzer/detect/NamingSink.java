package dev.faultline.analyzer.detect;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.stream.Allocations;
import dev.faultline.models.result.Finding;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.stream.CallTree;
import dev.faultline.models.Watcher;
import dev.faultline.analyzer.stream.RunContext;
import dev.faultline.analyzer.stream.ShadowStack;

/**
 * Follows the call stacks too, and gives the detector the accesses to suspect words, with their
 * sites. Under a lock it gives all others as well, since they may order critical sections.
 */
final class NamingSink extends DetectorSink {
  /** Where the walk is, for the findings. Its clock counts the instructions of all threads. */
  static final class Position implements RunContext {
    private final CallTree calls = new CallTree();
    private final Allocations allocations = new Allocations();
    private final PerThread<Trail> trails = new PerThread<>(thread -> new Trail());
    private long clock;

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
      return new Finding.Timeline(trails.get(thread).regionStart, earlier.regionStart, !earlier.hasEnded, clock);
    }
  }

  private static final class Trail {
    final ShadowStack stack = new ShadowStack();
    long lastSite;
    long regionStart;
    boolean hasEnded;
  }

  private final SuspectWords suspects;
  private final Position position;
  private final CallTree.Numbering numbering;

  NamingSink(BlockTable table, Watcher detector, boolean followsUnits, SuspectWords suspects, Position position) {
    super(table, detector, followsUnits);
    this.suspects = suspects;
    this.position = position;
    numbering = position.calls.newNumbering();
  }

  @Override
  void take(Step step) {
    switch (step) {
      case HEAP_BLOCK, MAPPING, STACK -> {
        deliver();
        position.allocations.add(step, arguments, 0, siteOfStep());
      }
      case END_REGION -> {
        deliver();
        trail().regionStart = position.clock;
      }
      case FORK -> position.trails.get((int) arguments[Argument.THREAD.slot]).regionStart = position.clock;
      case EXIT -> trail().hasEnded = true;
      default -> {}
    }
    super.take(step);
  }

  @Override
  long siteOfStep() {
    return trail().lastSite;
  }

  @Override
  boolean needsBlocks() {
    return true;
  }

  @Override
  protected boolean passBlocks(int end) {
    ShadowStack stack = trail().stack;
    boolean isChecked = isChecked();
    int last = end - 1;
    for (; block <= last; block++) {
      int id = chunk.blocks[block];
      if (isChecked) {
        passAccessesOf(id);
      }
      if (block == last) {
        leaveBlock(id);
      } else {
        position.clock += table.instructionCount[id];
        stack.leave(table, id, chunk.bases, base);
      }
      base += table.baseCount[id];
    }
    return true;
  }

  @Override
  protected void passAccess(long address, int bits, int instruction) {
    if (suspects.meet(address, AccessBits.size(bits))) {
      batch.site[count] = instruction == NO_INSTRUCTION ? siteOfStep() : trail().stack.site(instruction, numbering);
      super.passAccess(address, bits, instruction);
    } else if (thread.locks > 0) {
      super.passAccess(address, bits, instruction);
    }
  }

  @Override
  protected void leaveBlock(int id) {
    Trail trail = trail();
    trail.lastSite = trail.stack.site(table.lastInstruction[id], numbering);
    trail.stack.leave(table, id, chunk.bases, base);
    position.clock += table.instructionCount[id];
  }

  private void passAccessesOf(int id) {
    long[] words = table.words;
    long[] offsets = table.offsets;
    long[] bases = chunk.bases;
    boolean holdsLock = thread.locks > 0;
    for (int i = table.firstAccess[id], to = table.firstAccess[id + 1]; i != to; i++) {
      long address = BlockTable.address(words[i], offsets[i], bases, base);
      if ((holdsLock || suspects.mayBeNear(address)) && address >= 0) {
        passAccess(address, BlockTable.bits(words[i]), BlockTable.instruction(words[i]));
      }
    }
  }

  private Trail trail() {
    return position.trails.get(thread.id());
  }
}
