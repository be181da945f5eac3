package dev.faultline.analyzer.order.openmp;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.survey.TeamCensus;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Units;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.event.Tasking;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Follows an OpenMP program through the second walk. Every scheme gets the edges that the
 * specification promises, beside those of the runtime's own atomics. A scheme that follows units
 * gets the promised ones alone.
 */
public final class OpenMpRules {
  private static final List<Hint> SECTION_HINTS = List.of(Hint.EVEN_SECTION, Hint.ODD_SECTION);

  private final RecordedWalk walk;
  private final StepWriter steps;
  private final Ordering ordering;
  private final Lifetimes lifetimes;
  private final Regions regions;
  private final ThreadIdentity identity;
  private final BlockTable table;
  private final IntObjectHashMap<Hint> sectionOfBlock = new IntObjectHashMap<>();
  private final ThreadLocals threadLocals;
  private final IntArrayList threadOfUnit = new IntArrayList();
  private final BitSet workers = new BitSet();
  private final @Nullable OpenMpThread[] threads;

  /** How many acquires each thread had made after its latest call to or from the runtime. */
  private final long[] acquires;

  public OpenMpRules(
      RecordedWalk walk,
      BlockTable table,
      StepWriter steps,
      Ordering ordering,
      Lifetimes lifetimes,
      TeamCensus census) {
    this.walk = walk;
    this.steps = steps;
    this.ordering = ordering;
    this.lifetimes = lifetimes;
    regions = new Regions(census);
    identity = new ThreadIdentity(table);
    this.table = table;
    findSections();
    threadLocals = new ThreadLocals(walk, lifetimes);
    threads = new OpenMpThread[walk.threadCount()];
    acquires = new long[walk.threadCount()];
  }

  public Units units() {
    String caveat =
        "OpenMP's tasks, sections and chunks were ordered as the threads happened to run them,"
            + " which can hide races, because "
            + regions.obstacle
            + ".";
    return regions.obstacle == null
        ? new Units(true, threadOfUnit.toArray(), null)
        : new Units(false, new int[0], caveat);
  }

  /**
   * Follows the cursor's event, after the other rules have.
   *
   * @param change what it did to memory
   */
  public void follow(Cursor cursor, @Nullable LifeChange change) {
    OpenMpThread thread = threads[cursor.thread];
    if (change != null) {
      apply(thread, change.life());
    }
    threadLocals.follow(cursor);
    switch (cursor.eventType()) {
      case START -> start(cursor.thread);
      case CREATE -> {
        int child = walk.threadNumber(cursor.argument(0));
        if (child >= 0 && thread != null && thread.units.isMuted()) {
          workers.set(child);
        }
        if (thread != null) {
          threadLocals.announce(thread.units);
        }
      }
      case TASKING -> call(thread == null ? start(cursor.thread) : thread, cursor);
      case INTEREST -> {
        if (cursor.argument(0) != 0 && regions.anyIsOpen()) {
          regions.giveUp("the recording of accesses begins inside a parallel region");
        }
      }
      case EXIT -> threads[cursor.thread] = null;
      default -> {}
    }
  }

  private OpenMpThread start(int number) {
    ThreadUnits units = new ThreadUnits(number, threads.length, steps, ordering, threadOfUnit);
    OpenMpThread thread =
        new OpenMpThread(units, regions, lifetimes.stackStart(number), lifetimes.stackEnd(number));
    threads[number] = thread;
    thread.isWorker = workers.get(number);
    threadLocals.announce(units);
    units.goOn(thread.isWorker);
    return thread;
  }

  private void apply(@Nullable OpenMpThread thread, Life life) {
    if (life.kind() == Life.Kind.FREED) {
      regions.pending.remove(life.start());
    } else if (thread != null
        && (life.kind() == Life.Kind.HEAP || life.kind() == Life.Kind.MAPPING)) {
      thread.allocated(life);
    }
  }

  private void findSections() {
    for (int block = 0; block < table.features.length; block++) {
      for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
        for (Hint hint : SECTION_HINTS) {
          if (table.has(BlockTable.instruction(table.words[access]), hint)) {
            sectionOfBlock.put(block, hint);
            table.features[block] |= BlockTable.OPEN_MP;
          }
        }
      }
    }
  }

  /** The cursor's next block has the feature {@link BlockTable#OPEN_MP}. */
  public void examine(Cursor cursor) {
    OpenMpThread thread = threads[cursor.thread];
    Hint section = sectionOfBlock.get(cursor.chunk.blocks[cursor.block]);
    if (thread != null && section != null && thread.isNewSection(section)) {
      noteAcquires(thread);
      thread.beginSection(section);
    }
    if (thread != null && thread.mindsIdentity() && identity.isAskedAt(cursor)) {
      thread.askedIdentity(identity.isAskedByCompiler(cursor));
    }
  }

  private void call(OpenMpThread thread, Cursor cursor) {
    noteAcquires(thread);
    if (cursor.argument(0) == Tasking.UNKNOWN.code()
        && !thread.units.isMuted()
        && regions.obstacle == null) {
      regions.giveUp(
          "the program calls "
              + functionAt(cursor.argument(1))
              + ", which Faultline does not know");
    }
    thread.follow(cursor);
    acquires[cursor.thread] = steps.acquires(cursor.thread);
  }

  private void noteAcquires(OpenMpThread thread) {
    int number = thread.units.thread;
    if (!thread.units.isMuted() && steps.acquires(number) != acquires[number]) {
      thread.synchronised();
    }
    acquires[number] = steps.acquires(number);
  }

  private String functionAt(long pc) {
    return table.program.instructions().stream()
        .filter(instruction -> instruction.pc() == pc)
        .flatMap(instruction -> instruction.facts().frames().stream())
        .map(frame -> frame.function())
        .findFirst()
        .orElse("an entry point of the runtime");
  }
}
