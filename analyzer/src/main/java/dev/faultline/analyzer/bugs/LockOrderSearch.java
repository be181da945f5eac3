package dev.faultline.analyzer.bugs;

import com.carrotsearch.hppc.IntIntHashMap;
import com.carrotsearch.hppc.IntLongHashMap;
import com.carrotsearch.hppc.LongHashSet;
import com.carrotsearch.hppc.LongIntHashMap;
import dev.faultline.analyzer.order.EventRules;
import dev.faultline.analyzer.order.steps.StepSink;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.EvidenceKind;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.LockTraits;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The closer look at locks that lie on a cycle. One more walk fills a {@link SyncLog}. */
final class LockOrderSearch implements RecordedWalk.Visitor, StepSink, Locks.Listener {
  private static final long MAX_LOG = 3_000_000;
  private static final int GRANULE_SHIFT = 2;

  private record Wanted(Locks.Lock lock, boolean isShared) {}

  private record Key(int thread, List<Wanted> locks) {}

  private final BlockTable table;
  private final LongHashSet candidates;
  private final SuspectWords suspects;
  private final EventRules rules;
  private final Locks locks;
  private final ValueFlow flow;
  private final SyncLog log = new SyncLog();
  private final Map<Key, Nesting> nestings = new LinkedHashMap<>();

  // The latest source of each object and of each granule of memory.
  private final IntIntHashMap released = new IntIntHashMap();
  private final LongIntHashMap written = new LongIntHashMap();

  /** By thread: its point at the latest read that another schedule might change. */
  private final IntIntHashMap latestDecision = new IntIntHashMap();

  private final IntLongHashMap codeOfRequest = new IntLongHashMap();
  private final BitSet deciding = new BitSet();
  private long instances;

  // The stretch whose accesses are being taken, as the rules get to them.
  private @Nullable Cursor running;
  private int place;
  private int base;
  private int end;

  private LockOrderSearch(
      RecordedWalk walk,
      BlockTable table,
      LongHashSet candidates,
      SuspectWords suspects,
      Predicate<String> declaredAtomic) {
    this.table = table;
    this.candidates = candidates;
    this.suspects = suspects;
    flow = new ValueFlow(table);
    rules = new EventRules(walk, table, this, null, declaredAtomic);
    locks = new Locks(rules.lifetimes.memory, this);
  }

  /**
   * Adds what it finds to the clues.
   *
   * @param suspects the words through which threads may hand over with no synchronisation
   */
  static void run(
      ProcessTrace process,
      BlockTable table,
      LongHashSet candidates,
      SuspectWords suspects,
      Predicate<String> declaredAtomic,
      RecordedWalk.Limit limit,
      Clues clues) {
    try (RecordedWalk walk = new RecordedWalk(process, table, 1)) {
      LockOrderSearch search =
          new LockOrderSearch(walk, table, candidates, suspects, declaredAtomic);
      boolean isWhole = walk.run(search, at -> search.size() > MAX_LOG || limit.isReached(at));
      if (!new LockCycles(search.log, List.copyOf(search.nestings.values()), clues).search()
          || !isWhole) {
        clues.caveats.add(
            "Some locks are taken in more than one order, and the run was too long to try every such cycle. A shorter run may show a lock-order bug.");
      }
    }
  }

  @Override
  public void blocks(Cursor cursor, int stretchEnd) {
    if (!rules.openCalls.isInOpaqueCall(cursor.thread)) {
      cursor.unfold();
      running = cursor;
      place = cursor.block;
      base = cursor.chunk.firstBases[cursor.event];
      end = stretchEnd;
    }
    rules.blocks(cursor, stretchEnd);
    catchUp(stretchEnd);
    running = null;
  }

  @Override
  public void event(Cursor cursor) {
    rules.event(cursor);
    if (cursor.eventType() == EventType.STATED
        || (rules.latestCall() != null && cursor.eventType() == EventType.CALL)) {
      codeOfRequest.put(cursor.thread, cursor.recentCode());
    }
    locks.follow(cursor, rules.latestCall(), rules.latestLife());
  }

  @Override
  public boolean isForReplay() {
    return false;
  }

  @Override
  public boolean takes(Step step) {
    return switch (step) {
      case ACQUIRE, RELEASE, RESET, FORK, JOIN -> true;
      default -> false;
    };
  }

  @Override
  public void add(Cursor cursor, int access, Step step, long first, long second, long third) {
    if (running != null) {
      catchUp(step == Step.RELEASE ? Math.min(end, running.block + 1) : running.block);
    }
    int thread = cursor.thread;
    int object = (int) first;
    switch (step) {
      case ACQUIRE -> log.need(thread, released.getOrDefault(object, SyncLog.NONE));
      case RELEASE ->
          released.put(object, log.publish(thread, released.getOrDefault(object, SyncLog.NONE)));
      case RESET -> released.remove(object);
      case FORK -> log.need(object, log.publish(thread, SyncLog.NONE));
      default -> log.need(thread, log.publish(object, SyncLog.NONE));
    }
  }

  @Override
  public void taken(Cursor cursor, Locks.Hold hold, List<Locks.Hold> outer) {
    if (!outer.isEmpty()
        && LockTraits.waitForEver(hold.traits)
        && candidates.contains(hold.lock.subject.address())) {
      List<Wanted> wanted =
          Stream.concat(outer.stream(), Stream.of(hold))
              .map(each -> new Wanted(each.lock, each.isShared))
              .toList();
      Nesting nesting =
          nestings.computeIfAbsent(
              new Key(hold.thread, wanted), key -> new Nesting(codeOfRequest.get(hold.thread)));
      int point = log.entriesOf(hold.thread).size();
      int start = log.sections.get(outer.get(0).section).start;
      List<Locks.Hold> held = List.copyOf(outer);
      nesting.instances.add(new Nesting.Instance(hold, held, point));
      if (point - start == outer.size() && latestDecision.get(hold.thread) <= start) {
        nesting.movable.add(new Nesting.Instance(hold, held, start));
      }
      instances++;
    }
    log.begin(hold);
  }

  @Override
  public void givenUp(Locks.Hold hold) {
    log.end(hold);
  }

  /** An instance takes the room of several entries. */
  private long size() {
    return log.size() + written.size() + 8 * instances;
  }

  private void catchUp(int to) {
    Cursor cursor = running;
    if (cursor == null) {
      return;
    }
    boolean holdsLock = !locks.heldBy(cursor.thread).isEmpty();
    for (; place < to; place++) {
      int block = cursor.chunk.blocks[place];
      for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
        long word = table.words[access];
        long address = table.address(access, cursor.chunk.bases, base);
        int bits = BlockTable.bits(word);
        // Any other access is ordered by synchronisation, or by one of these.
        if (address >= 0
            && (holdsLock
                || (bits & AccessBits.LOCKED) != 0
                || table.evidence[access] != EvidenceKind.NONE
                || suspects.meet(address, AccessBits.size(bits)))
            && (table.owner[block] == Owner.PROGRAM
                || !rules.lifetimes.memory.isPrivate(address, AccessBits.isWrite(bits)))) {
          take(cursor, word, address);
        }
      }
      base += table.baseCount[block];
    }
  }

  private void take(Cursor cursor, long word, long address) {
    int thread = cursor.thread;
    int bits = BlockTable.bits(word);
    for (long granule = address >>> GRANULE_SHIFT;
        granule <= (address + AccessBits.size(bits) - 1) >>> GRANULE_SHIFT;
        granule++) {
      int latest = written.getOrDefault(granule, SyncLog.NONE);
      if (AccessBits.isWrite(bits)) {
        written.put(granule, log.publish(thread, latest));
      } else if ((log.isForeign(thread, latest) || mayChange(cursor, word, address))
          && decides(cursor, BlockTable.instruction(word))) {
        log.need(thread, latest);
        latestDecision.put(thread, log.entriesOf(thread).size());
      }
    }
  }

  /** A thread's own variables cannot, nor the slot that a call goes through. */
  private boolean mayChange(Cursor cursor, long word, long address) {
    return table.owner[cursor.chunk.blocks[place]] != Owner.LOADER
        && !rules.lifetimes.isOwnStack(cursor.thread, address)
        && !flow.jumpsOrReadsThreadLocal(BlockTable.instruction(word));
  }

  private boolean decides(Cursor cursor, int instruction) {
    if (!deciding.get(instruction) && !flow.onlyUpdates(cursor, place, end, instruction)) {
      deciding.set(instruction);
    }
    return deciding.get(instruction);
  }
}
