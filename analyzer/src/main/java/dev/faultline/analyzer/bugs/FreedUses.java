package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.lifetimes.AddressSpace;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.stream.ShadowStack;
import dev.faultline.models.result.Bug;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the uses of heap blocks that the program has freed, and that are not in use again. */
final class FreedUses {
  private static final int LATEST = CallStacks.Whereabouts.LATEST;
  private static final String ADVICE =
      "Free the block only after its last use, and once no other thread can still reach it.";

  /** An allocator may give this much more than was asked for. */
  private static final int SLACK_BYTES = 32;

  private final BlockTable table;
  private final OpenCalls calls;
  private final AddressSpace memory;
  private final Clues clues;

  // The latest answer of isCalledByProgram, and the stretch that it holds for.
  private long askedStretch = Moment.UNKNOWN;

  private boolean answer;

  FreedUses(BlockTable table, OpenCalls calls, AddressSpace memory, Clues clues) {
    this.table = table;
    this.calls = calls;
    this.memory = memory;
    this.clues = clues;
  }

  /** One more walk checks the program's own accesses to the words that the first pass suspects. */
  static void checkSuspects(
      ProcessTrace process,
      BlockTable table,
      SuspectWords suspects,
      RecordedWalk.Limit limit,
      Clues clues) {
    try (RecordedWalk walk = new RecordedWalk(process, table, 1)) {
      OpenCalls calls = new OpenCalls(EnumSet.allOf(Hook.class));
      Lifetimes lifetimes = new Lifetimes(walk, table, calls);
      FreedUses uses = new FreedUses(table, calls, lifetimes.memory, clues);
      walk.run(
          new RecordedWalk.Visitor() {
            @Override
            public void blocks(Cursor cursor, int end) {
              uses.checkBlocks(cursor, end, suspects);
            }

            @Override
            public void event(Cursor cursor) {
              lifetimes.follow(cursor, calls.follow(cursor));
            }
          },
          limit);
    }
  }

  /** Takes an event. The life is the one that it has begun, if any. */
  void follow(Cursor cursor, @Nullable CallChange change, @Nullable LifeChange life) {
    EventType type = cursor.eventType();
    if ((type == EventType.READ_RANGE || type == EventType.WRITE_RANGE)
        && !calls.isInOpaqueCall(cursor.thread)) {
      check(
          cursor, LATEST, cursor.argument(0), 1, type == EventType.READ_RANGE ? "reads" : "writes");
    }
    if (change == null
        || change.phase() != CallChange.Phase.ENTERED
        || life != null
        || !change.call().isProgramsOwn()) {
      return;
    }
    Call call = change.call();
    switch (Objects.requireNonNull(call.hook())) {
      case FREE -> check(cursor, LATEST, call.first(), 1, "frees");
      case ALLOCATE -> check(cursor, LATEST, call.second(), 1, "reallocates");
      case LOCK,
          UNLOCK,
          READ_LOCK,
          WRITE_LOCK,
          RW_UNLOCK,
          COND_WAIT,
          COND_SIGNAL,
          BARRIER_WAIT,
          SEM_WAIT,
          SEM_POST,
          SYNC_RESET,
          SYNC_DESTROY ->
          check(cursor, LATEST, call.first(), 1, "synchronises through");
      default -> {}
    }
  }

  /**
   * The C library's allocator also works on freed blocks outside its calls, as when a thread ends.
   */
  void runtimeAccess(Cursor cursor, long word, long address) {
    Owner owner = table.owner[cursor.chunk.blocks[cursor.block]];
    if (owner != Owner.LOADER && (owner != Owner.LIBC || isCalledByProgram(cursor))) {
      check(cursor, word, address);
    }
  }

  private void checkBlocks(Cursor cursor, int end, SuspectWords suspects) {
    if (calls.isInOpaqueCall(cursor.thread)) {
      return;
    }
    for (int base = cursor.firstBaseOf(cursor.block); cursor.block < end; cursor.block++) {
      int block = cursor.chunk.blocks[cursor.block];
      int last =
          (table.features[block] & BlockTable.GUARDS_PRIVATE_DATA) == 0
              ? table.firstAccess[block + 1]
              : 0;
      for (int access = table.firstAccess[block]; access < last; access++) {
        long address = table.address(access, cursor.chunk.bases, base);
        if (address >= 0
            && suspects.meet(address, AccessBits.size(BlockTable.bits(table.words[access])))) {
          check(cursor, table.words[access], address);
        }
      }
      base += table.baseCount[block];
    }
  }

  private void check(Cursor cursor, long word, long address) {
    int bits = BlockTable.bits(word);
    if (!table.has(BlockTable.instruction(word), InstructionFacts.Hint.SPECULATED)) {
      check(
          cursor,
          BlockTable.instruction(word),
          address,
          AccessBits.size(bits),
          AccessBits.isWrite(bits) ? "writes" : "reads");
    }
  }

  private void check(Cursor cursor, int instruction, long address, int size, String verb) {
    Life freed = address == 0 ? null : memory.freedBlockAt(address);
    Life block = freed == null ? null : freed.notes().freedBlock;
    // A vector load may run past the end of a neighbour.
    if (freed == null || block == null || address + size > freed.end() || isSlack(freed, address)) {
      return;
    }
    long moment = cursor.moment();
    int freer = Moment.thread(freed.notes().moment);
    boolean again = verb.equals("frees");
    clues.add(
        verb,
        cursor.recentCode() * 31 + instruction,
        () ->
            new Clue(
                Bug.Kind.USE_AFTER_FREE,
                "Thread "
                    + cursor.thread
                    + " "
                    + verb
                    + " %1$s, which "
                    + (freer == cursor.thread ? "it" : "thread " + freer)
                    + (again ? " has already freed." : " has freed."),
                again ? "Give the block one owner, which frees it once." : ADVICE,
                List.of(new Clue.Subject("", address, block)),
                List.of(
                    new Clue.Spot(
                        verb + (again ? " the block again" : " the freed block"),
                        new CallStacks.Whereabouts(moment, instruction)),
                    new Clue.Spot("freed it", freed.notes().moment))));
  }

  /** Whether it lies just behind a newer block that has taken the first part of the freed one. */
  private boolean isSlack(Life freed, long address) {
    Life before = memory.lifeAt(Math.max(freed.start(), address - SLACK_BYTES));
    return before != null && before.kind() != Life.Kind.FREED;
  }

  /** Whether the program has a call open, among its hooked ones or since the latest event. */
  private boolean isCalledByProgram(Cursor cursor) {
    Call call = calls.innermost(cursor.thread);
    int start = cursor.chunk.startOf(cursor.event);
    long stretch = cursor.moment() - cursor.block + start;
    if (call != null && call.hook() != null && call.isProgramsOwn()) {
      return true;
    }
    if (stretch != askedStretch) {
      askedStretch = stretch;

      ShadowStack stack = new ShadowStack();
      int base = cursor.chunk.firstBases[cursor.event];
      for (int place = start; place < cursor.block; place++) {
        stack.leave(table, cursor.chunk.blocks[place], cursor.chunk.bases, base);
        base += table.baseCount[cursor.chunk.blocks[place]];
      }
      answer = stack.hasCall(caller -> BlockTable.synchronises(table.facts[caller].owner()));
    }
    return answer;
  }
}
