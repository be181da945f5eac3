package dev.faultline.analyzer.order.survey;

import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.ImpliedRules;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.calls.SystemCalls;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.lifetimes.LifeChange;
import dev.faultline.analyzer.order.lifetimes.Lifetimes;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.plan.BareLibraries;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import java.util.EnumSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A walk that finds what the rules must know in advance. Evidence that bytes are atomic holds for
 * the whole of their life, also before the moment at which it shows.
 */
public final class Survey implements RecordedWalk.Visitor, AutoCloseable {
  public final WatchLog watches = new WatchLog();
  public final TeamCensus teams;
  public final AtomicEvidence evidence;

  /** Whether any thread waits on many channels at once. */
  public boolean polls;

  /** Whether any thread has made all others execute a fence. */
  public boolean fencesEverywhere;

  /** The walk's time at which it stopped short, if it did. */
  public long end = Long.MAX_VALUE;

  private final RecordedWalk walk;
  private final BlockTable table;
  private final OpenCalls openCalls = new OpenCalls(EnumSet.of(Hook.ALLOCATE, Hook.DUPLICATE));
  private final Lifetimes lifetimes;
  private final boolean followsFrames;
  private final @Nullable PresumedAtomics presumed;
  private final RangeMap<Boolean> mortal = new RangeMap<>();
  private boolean hasSecondThread;

  private Survey(
      RecordedWalk walk,
      BlockTable table,
      boolean followsFrames,
      BareLibraries libraries,
      @Nullable Contested contested) {
    this.walk = walk;
    this.table = table;
    this.followsFrames = followsFrames;
    lifetimes = new Lifetimes(walk, table, openCalls);
    teams = new TeamCensus(walk.threadCount());
    evidence = new AtomicEvidence(table, openCalls, lifetimes, watches);
    presumed =
        contested == null
            ? null
            : new PresumedAtomics(table, libraries, contested, lifetimes, evidence);
  }

  /**
   * Surveys a process.
   *
   * @param search is asked only if a library may have atomics that must be presumed. If it gives
   *     null, none are.
   */
  public static Survey of(
      ProcessTrace process,
      BlockTable table,
      int jobs,
      RecordedWalk.Limit limit,
      Supplier<@Nullable Contested> search) {
    BareLibraries libraries = new BareLibraries(table.program);
    Contested contested =
        libraries.isEmpty() || process.summary().threads() < 2 ? null : search.get();
    // Following frames means decoding every block, so it waits until a stack is seen to need it.
    Survey survey = run(process, table, jobs, limit, contested != null, libraries, contested);
    if (survey.needsFrames()) {
      survey.close();
      survey = run(process, table, jobs, limit, true, libraries, contested);
    }
    return survey;
  }

  private static Survey run(
      ProcessTrace process,
      BlockTable table,
      int jobs,
      RecordedWalk.Limit limit,
      boolean followsFrames,
      BareLibraries libraries,
      @Nullable Contested contested) {
    try (RecordedWalk walk = new RecordedWalk(process, table, jobs, !followsFrames)) {
      Survey survey = new Survey(walk, table, followsFrames, libraries, contested);
      try {
        if (!walk.run(survey, at -> survey.needsFrames() || limit.isReached(at))) {
          survey.end = walk.time();
        }
      } catch (RuntimeException failure) {
        survey.close();
        throw failure;
      }
      survey.teams.finish();
      survey.evidence.finish();
      if (survey.presumed != null) {
        survey.presumed.finish();
      }
      return survey;
    }
  }

  /** Whether the byte is ever freed, or has a write that a call on its object implies. */
  public boolean isMortal(long address) {
    return mortal.get(address) != null;
  }

  @Override
  public void blocks(Cursor cursor, int to) {
    PresumedAtomics presuming = openCalls.isInOpaqueCall(cursor.thread) ? null : presumed;
    int wanted = followsFrames ? BlockTable.CALL | BlockTable.RETURN : 0;
    wanted |= openCalls.isInOpaqueCall(cursor.thread) ? 0 : BlockTable.EVIDENCE;
    if (presuming == null
        && ((cursor.features & wanted) == 0
            || (cursor.isFolded() && (table.featuresOf(cursor.distinctRuns()) & wanted) == 0))) {
      return;
    }
    cursor.firstBaseOf(cursor.block);
    Chunk chunk = cursor.chunk;
    long time = walk.time();
    for (int i = cursor.block; i < to; i++) {
      int block = chunk.blocks[i];
      int features = table.features[block] & wanted;
      if (presuming != null) {
        presuming.examine(cursor.thread, block, chunk.bases, cursor.firstBaseOf(i), time);
      }
      time++;
      if ((features & BlockTable.EVIDENCE) != 0) {
        evidence.examine(cursor.thread, block, chunk.bases, cursor.firstBaseOf(i));
      }
      if ((features & (BlockTable.CALL | BlockTable.RETURN)) != 0) {
        evidence.moveFrame(cursor.thread, block, chunk.bases, cursor.firstBaseOf(i), time);
      }
    }
  }

  @Override
  public void event(Cursor cursor) {
    teams.follow(cursor, walk);
    hasSecondThread |= cursor.thread != 0 || cursor.eventType() == EventType.CREATE;
    fencesEverywhere |= SystemCalls.fencesAllThreads(cursor);
    CallChange call = openCalls.follow(cursor);
    LifeChange change = lifetimes.follow(cursor, call);
    if (call != null && hasSecondThread && ImpliedRules.writesObject(call.call().hook())) {
      noteMortal(call.call().first(), call.call().first() + 1);
    } else if (call != null && change != null && change.life().kind() == Life.Kind.FREED) {
      noteMortal(change.life().start(), change.life().end());
    }
    evidence.follow(cursor, change, walk.time());
    if (presumed != null) {
      presumed.follow(cursor, call, change);
    }
    polls |= cursor.eventType() == EventType.RECEIVE && cursor.argument(0) == 0;
  }

  @Override
  public void close() {
    watches.close();
  }

  private boolean needsFrames() {
    return !followsFrames && evidence.hasWatchedStack();
  }

  private void noteMortal(long from, long to) {
    RangeMap.Range<Boolean> known = mortal.floor(from);
    if (known == null || known.end() < to) {
      mortal.put(from, to, true);
    }
  }
}
