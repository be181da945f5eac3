package dev.faultline.analyzer.order.openmp;

import dev.faultline.trace.event.UnitMemory;

/** The teams of a {@code teams} construct that one thread runs in turn. Each is a unit. */
final class League {
  private final Edge begun = new Edge();
  private final Edge ended = new Edge();
  private final ThreadUnits units;
  private final ThreadUnits.Unit outer;
  private final long stackStart;
  private long framesEnd;

  League(ThreadUnits units, long stackStart) {
    this.units = units;
    this.stackStart = stackStart;
    outer = units.current();
    units.release(begun);
  }

  void beginTeam(long stackPointer) {
    framesEnd = stackPointer + Long.BYTES;
    units.switchTo(units.newTask());
    units.acquire(begun);
    units.memory(UnitMemory.DEAD_FRAMES, stackStart, framesEnd);
  }

  void endTeam() {
    units.release(ended);
    units.memory(UnitMemory.DEAD_FRAMES, stackStart, framesEnd);
    units.rest(units.current());
    units.switchTo(outer);
  }

  void end() {
    units.acquire(ended);
    units.retire(begun);
    units.retire(ended);
  }
}
