package dev.faultline.analyzer.order.survey;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.order.calls.Futex;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.EvidenceKind;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.EventType;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the bytes that are synchronisation or flags, and follows the life of their memory. */
public final class AtomicEvidence {
  /** Hears of each watch when its evidence shows, and when its memory's life is over. */
  public interface Listener {
    void begin(Watch watch);

    void end(Watch watch);
  }

  private static final int MAX_REASONS = 1000;
  private static final int KEY_SHIFT = 8;
  private static final int RECENT = 1 << 12;

  private final BlockTable table;
  private final OpenCalls openCalls;
  private final Lifetimes lifetimes;
  private final Listener listener;
  private final PerThread<StackFrames> frames = new PerThread<>(thread -> new StackFrames());
  private final Set<Plan.Evidence> reasons = new LinkedHashSet<>();

  /** For each instruction, the name in its latest reason, which spares most watches the set. */
  private final IntObjectHashMap<String> latestNames = new IntObjectHashMap<>();

  /** Keyed by address, size and kind. */
  private final RangeMap<Watch> open = new RangeMap<>();

  /** Some keys of open watches. */
  private final long[] recent = new long[RECENT];

  private long watchCount;
  private boolean hasWatchedStack;

  public AtomicEvidence(
      BlockTable table, OpenCalls openCalls, Lifetimes lifetimes, Listener listener) {
    this.table = table;
    this.openCalls = openCalls;
    this.lifetimes = lifetimes;
    this.listener = listener;
  }

  public List<Plan.Evidence> reasons() {
    return List.copyOf(reasons);
  }

  boolean hasWatchedStack() {
    return hasWatchedStack;
  }

  /** Whether a call or a return of the thread may end a watch. */
  public boolean watchesStackOf(int thread) {
    return frames.get(thread).lowestWatched != Long.MAX_VALUE;
  }

  /** The thread runs a block with {@link BlockTable#EVIDENCE}, outside any opaque call. */
  public void examine(int thread, int block, long[] bases, int base) {
    for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
      if (table.evidence[access] != EvidenceKind.NONE) {
        weigh(thread, block, access, table.address(access, bases, base));
      }
    }
  }

  /** The thread ends a block with a call or a return. */
  public void moveFrame(int thread, int block, long[] bases, int base, long time) {
    long stackPointer = table.stackPointer(block, bases, base);
    if (!lifetimes.isOwnStack(thread, stackPointer)) {
      return;
    }
    StackFrames stack = frames.get(thread);
    if ((table.features[block] & BlockTable.CALL) != 0) {
      stack.call(stackPointer, time, table.owner[block] == Owner.PROGRAM);
    } else {
      stack.unwind(stackPointer);
    }
    if (stack.lowestWatched <= stackPointer) {
      close(lifetimes.stackStart(thread), stackPointer + Long.BYTES, time);
      long next = open.nextStart(keyOf(stackPointer) - 1) >> KEY_SHIFT;
      stack.lowestWatched = lifetimes.isOwnStack(thread, next) ? next : Long.MAX_VALUE;
    }
  }

  /** Follows the cursor's event, after {@link Lifetimes} has. */
  public void follow(Cursor cursor, @Nullable LifeChange change, long time) {
    if (change != null) {
      close(change.life().start(), change.life().end(), time);
    }
    if (cursor.eventType() == EventType.SYSCALL
        && cursor.argument(0) == Futex.SYSTEM_CALL
        && !openCalls.isInOpaqueCall(cursor.thread)
        && !lifetimes.memory.isPrivate(cursor.argument(1), true)) {
      int block = cursor.lastBlock();
      int instruction = block < 0 ? -1 : table.lastInstruction[block];
      watch(cursor.argument(1), Futex.WORD_BYTES, true, "the word of a futex", instruction);
    }
  }

  /** Whether evidence has lately shown just these bytes to be atomic. */
  boolean isRecentAtomic(long address, int size) {
    return recent[recentIndex(address)] == keyOf(address, size, true);
  }

  /** Adds a watch that is over already, for a listener that needs only the ends. */
  void presume(long address, int size, long from, long until, Plan.Evidence reason) {
    Watch watch = new Watch(address, size, true, from, watchCount++);
    watch.until = until;
    listener.end(watch);
    if (reasons.size() < MAX_REASONS) {
      reasons.add(reason);
    }
  }

  /** Ends the watches that outlive the trace. */
  void finish() {
    open.overlapping(Long.MIN_VALUE, Long.MAX_VALUE).forEach(range -> listener.end(range.value()));
  }

  private void weigh(int thread, int block, int access, long address) {
    EvidenceKind kind = table.evidence[access];
    int size = AccessBits.size(BlockTable.bits(table.words[access]));
    if (address < 0
        || recent[recentIndex(address)] == keyOf(address, size, kind != EvidenceKind.FLAG)
        || (table.owner[block] == Owner.CXX_RUNTIME && lifetimes.memory.isPrivate(address, true))) {
      return;
    }
    int instruction = BlockTable.instruction(table.words[access]);
    if (kind != EvidenceKind.LOCKED && lifetimes.isOwnFrame(thread, address)) {
      kind = EvidenceKind.onOwnStack(table.hints(instruction));
    }
    if (kind != EvidenceKind.NONE) {
      watch(address, size, kind != EvidenceKind.FLAG, kind.reason, instruction);
    }
  }

  private void watch(long address, int size, boolean atomic, String reason, int instruction) {
    long key = keyOf(address, size, atomic);
    recent[recentIndex(address)] = key;
    if (open.get(key) != null) {
      return;
    }
    Life life = lifetimes.memory.lifeAt(address);
    long birth = life == null ? 0 : life.birth();
    if (life != null && life.kind() == Life.Kind.STACK) {
      hasWatchedStack = true;
      StackFrames stack = frames.get(life.thread());
      birth = stack.birthOf(address, birth);
      stack.lowestWatched = Math.min(stack.lowestWatched, address);
    }
    Watch watch = new Watch(address, size, atomic, birth, watchCount++);
    open.put(key, key + 1, watch);
    listener.begin(watch);
    if (atomic && reasons.size() < MAX_REASONS) {
      String name = name(address);
      if (!name.equals(latestNames.put(instruction, name))) {
        reasons.add(new Plan.Evidence(name, reason, instruction));
      }
    }
  }

  String name(long address) {
    FileFacts.Symbol global = table.globals.variableAt(address);
    if (global != null) {
      return global.name();
    }
    Life life = lifetimes.memory.lifeAt(address);
    return switch (life == null ? Life.Kind.STATIC : life.kind()) {
      case HEAP, FREED -> "a heap block";
      case STACK -> "a local variable";
      case MAPPING -> "a mapping";
      case STATIC -> "static storage";
    };
  }

  private void close(long start, long end, long time) {
    List<Watch> ended = open.remove(keyOf(start), keyOf(end));
    for (int i = ended.size() - 1; i >= 0; i--) {
      Watch watch = ended.get(i);
      recent[recentIndex(watch.address)] = 0;
      watch.until = time;
      listener.end(watch);
    }
  }

  private static long keyOf(long address) {
    return address << KEY_SHIFT;
  }

  private static long keyOf(long address, int size, boolean atomic) {
    return keyOf(address) | ((long) size << 1) | (atomic ? 1 : 0);
  }

  private static int recentIndex(long address) {
    return (int) (address ^ (address >>> 12)) & (RECENT - 1);
  }
}
