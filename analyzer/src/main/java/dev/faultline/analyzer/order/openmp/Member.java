package dev.faultline.analyzer.order.openmp;

import com.carrotsearch.hppc.LongLongHashMap;
import com.carrotsearch.hppc.procedures.LongLongProcedure;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.event.UnitMemory;
import org.jspecify.annotations.Nullable;

/**
 * A thread in a parallel team, and the chunks, sections and single blocks that it runs. Each is a
 * unit, until the thread has private knowledge that may make its work differ from another thread's.
 * From then on it is pinned, and its work keeps the order in which it ran.
 */
final class Member {
  private static final int MAX_BLOCKS = 4096;

  private final ThreadUnits units;
  private final ThreadUnits.Unit home;
  private final LongLongHashMap blockEnds = new LongLongHashMap();
  private final long stackStart;
  private final long stackPointer;
  private boolean pinned;
  private boolean inChunk;

  boolean hasAsked;

  /** Whether libomp's current loop is dynamic or guided. */
  boolean hasDynamicLoop;

  /** Whether it runs a static share of sections, and the hint of the latest that it has begun. */
  private boolean inSections;

  private @Nullable Hint section;

  Member(ThreadUnits units, long stackStart, long stackPointer) {
    this.units = units;
    home = units.current();
    this.stackStart = stackStart;
    this.stackPointer = stackPointer;
    units.memory(UnitMemory.FRAMES, stackStart, stackPointer);
    units.beginPhase();
  }

  /** Whether the thread runs the region's own code, and not a task's that interrupts it. */
  boolean isRunning() {
    return units.current() == home || units.current().home == home;
  }

  /** A nested team has ended. It may have run in a task that interrupts a chunk. */
  void resume() {
    units.memory(UnitMemory.FRAMES, stackStart, stackPointer);
    blockEnds.forEach(
        (LongLongProcedure) (start, end) -> units.memory(UnitMemory.BLOCK, start, end));
  }

  void beginWork(boolean isChunk) {
    if (!pinned && units.current() == home) {
      inChunk = isChunk;
      units.beginWork();
    }
  }

  void setInSections(boolean inside) {
    inSections = inside;
    section = null;
  }

  /** Whether code with this hint belongs to a section that has not begun. */
  boolean isNewSection(Hint hint) {
    return inSections && hint != section && isRunning();
  }

  void beginSection(Hint hint) {
    section = hint;
    units.endWork();
    beginWork(false);
  }

  void pin() {
    pinned = true;
    units.endWork();
  }

  /**
   * The program took a lock or read an atomic. It may have claimed something for this thread, or,
   * in a loop, noted that it need not look again.
   */
  void synchronised() {
    if (units.current() == home || inChunk) {
      pin();
    }
  }

  void allocated(long start, long end) {
    if (!pinned && blockEnds.get(start) < end) {
      blockEnds.put(start, end);
      units.memory(UnitMemory.BLOCK, start, end);
      if (blockEnds.size() > MAX_BLOCKS) {
        pin();
      }
    }
  }
}
