package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.models.result.Finding;
import dev.faultline.trace.event.AccessBits;
import dev.faultline.trace.event.EventType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds which of a thread's visits to a site makes the later access of a finding. */
final class VisitFinder implements RecordedWalk.Visitor {
  private final BlockTable table;
  private final Finding finding;
  private final long sitePc;

  /** Whether the finding's times count this walk's instructions. */
  private final boolean hasTimes;

  /** A call implies the access, or the kernel makes it. */
  private final boolean isImplied;

  private long clock;
  private long visits;
  private long found;
  private long foundAt;
  private int latestThread = -1;
  private boolean isFoundInThisTurn;
  private boolean isOtherInRegion;

  private VisitFinder(BlockTable table, Finding finding, long sitePc, boolean hasTimes) {
    this.table = table;
    this.finding = finding;
    this.sitePc = sitePc;
    this.hasTimes = hasTimes;
    isImplied =
        finding.access().code().stream()
            .anyMatch(
                line ->
                    line.pc() == finding.access().pc()
                        && line.text().matches("(\\w+ )?(call|jmp|ret|syscall).*"));
  }

  /**
   * Gives null if the run has no such visit.
   *
   * @param hasTimes whether the finding is from the run's check, and not from a replay
   */
  static Directions.@Nullable Stop find(TracedRun run, Finding finding, boolean hasTimes) {
    long site = run.ownSiteOf(finding.access());
    if (site == 0) {
      return null;
    }
    BlockTable table = new BlockTable(run.process.program());
    VisitFinder finder = new VisitFinder(table, finding, run.at(site).pc(), hasTimes);
    try (RecordedWalk walk = new RecordedWalk(run.process, table, 1)) {
      walk.run(finder, at -> finder.isDone());
    }
    return finder.found == 0
        ? null
        : new Directions.Stop(finding.access().thread(), site, finder.found);
  }

  @Override
  public void blocks(Cursor cursor, int end) {
    isFoundInThisTurn &= cursor.thread == latestThread;
    latestThread = cursor.thread;
    int base = cursor.firstBaseOf(cursor.block);
    for (int place = cursor.block; place < end && !isDone(); place++) {
      int block = cursor.chunk.blocks[place];
      if (cursor.thread == finding.access().thread()) {
        follow(block, cursor.chunk.bases, base);
      }
      if (cursor.thread == finding.other().thread()) {
        isOtherInRegion |= touches(block, finding.other().pc(), cursor.chunk.bases, base);
      }
      clock += table.instructionCount[block];
      base += table.baseCount[block];
    }
  }

  @Override
  public void event(Cursor cursor) {
    if (cursor.thread == finding.other().thread() && cursor.eventType() == EventType.EXIT) {
      isOtherInRegion = false;
    }
  }

  /**
   * A check raises by the end of the turn. No other thread runs within it, so its first such access
   * in the region races.
   */
  private void follow(int block, long[] bases, int base) {
    List<Integer> code = table.program.blocks().get(block).instructions();
    for (int i = code.size() - table.instructionCount[block]; i < code.size(); i++) {
      visits += pcOf(code.get(i)) == sitePc ? 1 : 0;
    }
    boolean matches =
        isImplied
            ? pcOf(table.lastInstruction[block]) == finding.access().pc()
            : touches(block, finding.access().pc(), bases, base);
    boolean isInTime =
        hasTimes
            ? clock + table.instructionCount[block] >= finding.timeline().regionStart()
            : isOtherInRegion;
    if (matches
        && isInTime
        && (isImplied || !isFoundInThisTurn || foundAt < finding.timeline().regionStart())) {
      found = visits;
      foundAt = clock;
      isFoundInThisTurn = true;
    }
  }

  private boolean touches(int block, long pc, long[] bases, int base) {
    for (int access = table.firstAccess[block]; access < table.firstAccess[block + 1]; access++) {
      long word = table.words[access];
      long offset = finding.address() - table.address(access, bases, base);
      if (offset >= 0
          && offset < AccessBits.size(BlockTable.bits(word))
          && pcOf(BlockTable.instruction(word)) == pc) {
        return true;
      }
    }
    return false;
  }

  private long pcOf(int instruction) {
    return table.program.instructions().get(instruction).pc();
  }

  private boolean isDone() {
    return hasTimes ? clock > finding.timeline().raisedAt() : found != 0;
  }
}
