package dev.faultline.analyzer.order.survey;

import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.Futex;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.FileFacts;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The first walk: finds the bytes that are synchronisation, and for how long. Evidence from any
 * moment of an allocation's life holds for all of it, which an on-line detector cannot know.
 */
public final class Survey implements RecordedWalk.Visitor {
  /**
   * What the second walk needs to know in advance.
   *
   * @param watches in the order that they begin
   * @param polls whether any thread waits on many channels at once
   * @param mortal the bytes that are ever freed, or destroyed as a synchronisation object
   */
  public record Foresight(
      List<Watch> watches,
      List<Plan.Evidence> evidence,
      boolean polls,
      TeamCensus teams,
      RangeMap<Boolean> mortal) {}

  private static final int MAX_EVIDENCE = 1000;
  private static final int KEY_SHIFT = 8;

  private final RecordedWalk walk;
  private final BlockTable table;
  private final OpenCalls openCalls;
  private final Lifetimes lifetimes;
  private final TeamCensus teams;
  private final StackFrames[] frames;
  private final boolean followsFrames;
  private final List<Watch> watches = new ArrayList<>();
  private final Set<Plan.Evidence> evidence = new LinkedHashSet<>();

  /** Keyed by address, size and kind. */
  private final TreeMap<Long, Watch> open = new TreeMap<>();

  private final RangeMap<Boolean> mortal = new RangeMap<>();

  private boolean needsFrames;
  private boolean polls;

  private Survey(RecordedWalk walk, BlockTable table, boolean followsFrames) {
    this.walk = walk;
    this.table = table;
    this.followsFrames = followsFrames;
    openCalls = new OpenCalls(walk.threadCount(), EnumSet.of(Hook.ALLOCATE, Hook.DUPLICATE));
    lifetimes = new Lifetimes(walk, table, openCalls);
    teams = new TeamCensus(walk.threadCount());
    frames = new StackFrames[walk.threadCount()];
    Arrays.setAll(frames, thread -> new StackFrames());
  }

  public static Foresight of(ProcessTrace process, BlockTable table, int jobs) {
    // Following frames means decoding every block, so it waits until a stack is seen to need it.
    Survey survey = run(process, table, jobs, false);
    if (survey.needsFrames) {
      survey = run(process, table, jobs, true);
    }
    survey.watches.sort(Comparator.comparingLong(watch -> watch.from));
    return new Foresight(
        survey.watches, List.copyOf(survey.evidence), survey.polls, survey.teams, survey.mortal);
  }

  private static Survey run(
      ProcessTrace process, BlockTable table, int jobs, boolean followsFrames) {
    try (RecordedWalk walk = new RecordedWalk(process, table, jobs)) {
      Survey survey = new Survey(walk, table, followsFrames);
      walk.run(survey);
      survey.teams.finish();
      return survey;
    }
  }

  @Override
  public void blocks(Cursor cursor, int end) {
    int wanted = followsFrames ? BlockTable.CALL | BlockTable.RETURN : 0;
    wanted |= openCalls.isInOpaqueCall(cursor.thread) ? 0 : BlockTable.EVIDENCE;
    if (needsFrames || (cursor.features & wanted) == 0) {
      return;
    }
    int base = cursor.seekBases();
    Chunk chunk = cursor.chunk;
    long time = walk.time();
    for (int i = cursor.block; i < end; i++) {
      int block = chunk.blocks[i];
      int features = table.features[block] & wanted;
      time++;
      if ((features & BlockTable.EVIDENCE) != 0) {
        examine(cursor.thread, block, chunk.bases, base);
      }
      if ((features & (BlockTable.CALL | BlockTable.RETURN)) != 0) {
        long stackPointer = table.stackPointer(block, chunk.bases, base);
        moveFrame(cursor.thread, stackPointer, (features & BlockTable.CALL) != 0, time);
      }
      base += table.baseCount[block];
    }
  }

  @Override
  public void event(Cursor cursor) {
    if (needsFrames) {
      return;
    }
    teams.follow(cursor, walk);
    CallChange call = openCalls.follow(cursor);
    LifeChange change = lifetimes.follow(cursor, call);
    if (call != null && call.call().hook() == Hook.SYNC_DESTROY) {
      noteMortal(call.call().first(), call.call().first() + 1);
    } else if (call != null && change != null && change.life().kind() == Life.Kind.FREED) {
      noteMortal(change.life().start(), change.life().end());
    }
    if (change != null) {
      close(change.life().start(), change.life().end(), walk.time());
    }
    switch (cursor.eventType()) {
      case RECEIVE -> polls |= cursor.argument(0) == 0;
      case SYSCALL -> {
        long word = cursor.argument(1);
        if (cursor.argument(0) == Futex.SYSTEM_CALL
            && !openCalls.isInOpaqueCall(cursor.thread)
            && !lifetimes.memory.isPrivate(word, true)) {
          int block = cursor.lastBlock();
          int instruction = block < 0 ? -1 : table.lastInstruction[block];
          watch(word, Futex.WORD_BYTES, true, "the word of a futex", instruction);
        }
      }
      default -> {}
    }
  }

  private void noteMortal(long start, long end) {
    RangeMap.Range<Boolean> known = mortal.floor(start);
    if (known == null || known.end() < end) {
      mortal.put(start, end, true);
    }
  }

  private void examine(int thread, int block, long[] bases, int base) {
    for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
      int instruction = BlockTable.instruction(table.words[access]);
      int bits = BlockTable.bits(table.words[access]);
      Set<Hint> hints = table.hints(instruction);
      boolean locked = (bits & AccessBits.LOCKED) != 0;
      long address = locked || !hints.isEmpty() ? table.address(access, bases, base) : -1;
      if (address < 0
          || hints.contains(Hint.FENCE)
          || (table.owner[block] == Owner.CXX_RUNTIME
              && lifetimes.memory.isPrivate(address, true))) {
        continue;
      }
      int size = AccessBits.size(bits);
      // Unoptimised code moves an atomic's value through temporaries on the same source line.
      boolean temporary = lifetimes.isOwnStack(thread, address);
      if (locked) {
        watch(address, size, true, "the target of a locked instruction", instruction);
      } else if (!temporary && hints.contains(Hint.ATOMIC_HEADER)) {
        watch(address, size, true, "accessed by code from an atomics header", instruction);
      } else if (!temporary && hints.contains(Hint.ATOMIC_SOURCE)) {
        watch(address, size, true, "accessed atomically in the source", instruction);
      } else if (!temporary && hints.contains(Hint.ATOMIC_TYPE)) {
        watch(address, size, true, "of an atomic type", instruction);
      } else if (hints.contains(Hint.ATOMIC_RUNTIME)) {
        watch(address, size, true, "awaited by the threading runtime", instruction);
      } else if (hints.contains(Hint.SPIN_READ)) {
        watch(address, size, false, "", instruction);
      }
    }
  }

  private void watch(long address, int size, boolean atomic, String reason, int instruction) {
    long key = (address << KEY_SHIFT) | ((long) size << 1) | (atomic ? 1 : 0);
    if (open.containsKey(key)) {
      return;
    }
    Life life = lifetimes.memory.lifeAt(address);
    long birth = life == null ? 0 : life.birth();
    if (life != null && life.kind() == Life.Kind.STACK) {
      needsFrames = !followsFrames;
      StackFrames stack = frames[life.thread()];
      birth = stack.birthOf(address, birth);
      stack.lowestWatched = Math.min(stack.lowestWatched, address);
    }
    Watch watch = new Watch(address, size, atomic, birth);
    watches.add(watch);
    open.put(key, watch);
    if (atomic && evidence.size() < MAX_EVIDENCE) {
      evidence.add(new Plan.Evidence(name(address), reason, instruction));
    }
  }

  private String name(long address) {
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

  private void moveFrame(int thread, long stackPointer, boolean isCall, long time) {
    if (!lifetimes.isOwnStack(thread, stackPointer)) {
      return;
    }
    StackFrames stack = frames[thread];
    if (isCall) {
      stack.call(stackPointer, time);
    } else {
      stack.unwind(stackPointer);
    }
    if (stack.lowestWatched <= stackPointer) {
      close(lifetimes.stackStart(thread), stackPointer + Long.BYTES, time);
      Long next = open.ceilingKey(stackPointer << KEY_SHIFT);
      stack.lowestWatched = next == null ? Long.MAX_VALUE : next >> KEY_SHIFT;
    }
  }

  private void close(long start, long end, long time) {
    if (!open.isEmpty()) {
      SortedMap<Long, Watch> ended = open.subMap(start << KEY_SHIFT, end << KEY_SHIFT);
      ended.values().forEach(watch -> watch.until = time);
      ended.clear();
    }
  }
}
