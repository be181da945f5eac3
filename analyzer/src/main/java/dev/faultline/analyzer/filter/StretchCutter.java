package dev.faultline.analyzer.filter;

import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Mode;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.analyzer.plan.StepStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Cuts the threads into stretches, by following the plan's steps with vector clocks.
 *
 * <p>Any cuts would be right, and these make few lines look contended. They fall at forks and
 * joins, around long runs that learn nothing from other threads, and at meetings. A
 * <em>meeting</em> is an acquire that catches a thread up with all others, as the last arrival at a
 * barrier does, whatever the barrier is made of.
 */
final class StretchCutter {
  /** The progress that a thread may make after its arrival at a meeting. */
  private static final long SLACK = 256;

  private static final long LONG_RUN = 1 << 15;

  /** Short stretches in a row are joined, up to this many times the limit for one. */
  private static final int JOINED = 16;

  /** The limit grows with the trace, so that the stretches stay within bounds. */
  private static final int ACCESSES_TO_LIMIT_SHIFT = 21;

  /** One thread. Its clock has an entry for each thread, and then the latest meeting it knows. */
  private final class Strand {
    final int id;
    final StepStream.Reader steps;
    final long[] clock = new long[strands.length + 1];

    /** What its stretches may rely on: the clock, or only what it knows in any order of locks. */
    final long[] trusted = doubtsLocks ? clock.clone() : clock;

    final Stretch first;
    Stretch last;

    /** The stretch before the last, if it is made of short ones. */
    @Nullable Stretch shortBeforeLast;

    boolean alive;
    long turn = -1;

    /** The latest point with no data access in an open region, and whether one may follow it. */
    long settled;

    boolean hasData;
    long position;
    long learntAt;

    Strand(int id, StepStream stream) {
      this.id = id;
      steps = stream.reader();
      first = new Stretch(id, 0, clock.clone(), 0);
      last = first;
    }
  }

  private final Strand[] strands;
  private final boolean doubtsLocks;
  private final long shortStretch;
  private final List<long @Nullable []> objects = new ArrayList<>();
  private long meetings;
  private long cuts;

  private StretchCutter(Plan plan, boolean doubtsLocks) {
    this.doubtsLocks = doubtsLocks;
    strands = new Strand[plan.steps().size()];
    Arrays.setAll(strands, id -> new Strand(id, plan.steps().get(id)));
    plan.roots().forEach(root -> strands[root].alive = true);
    shortStretch = Math.max(SLACK, plan.process().summary().accesses() >> ACCESSES_TO_LIMIT_SHIFT);
  }

  /** The first stretch of each thread. */
  static List<Stretch> cut(Plan plan, boolean doubtsLocks) {
    StretchCutter cutter = new StretchCutter(plan, doubtsLocks);
    PriorityQueue<Strand> turns = new PriorityQueue<>(Comparator.comparingLong(one -> one.turn));
    turns.addAll(List.of(cutter.strands));
    while (!turns.isEmpty()) {
      Strand strand = turns.remove();
      if (cutter.runTurn(strand)) {
        turns.add(strand);
      }
    }
    return Arrays.stream(cutter.strands).map(strand -> strand.first).toList();
  }

  /** Returns whether the thread has another. */
  private boolean runTurn(Strand strand) {
    StepStream.Reader steps = strand.steps;
    for (; steps.position != StepStream.Reader.END; steps.next()) {
      if (steps.step == Step.TURN && steps.argument(Argument.TURN) != strand.turn) {
        strand.turn = steps.argument(Argument.TURN);
        return true;
      }
      strand.hasData |= steps.mode == Mode.CHECKED && steps.position != strand.position;
      strand.position = steps.position;
      follow(strand, steps);
    }
    return false;
  }

  private void follow(Strand strand, StepStream.Reader steps) {
    switch (steps.step) {
      case RANGE, EARLY_READ -> strand.hasData = true;
      case END_REGION -> {
        strand.hasData = false;
        strand.settled = steps.progress;
      }
      case RELEASE, UNLOCK -> join(object(steps), release(strand));
      case ACQUIRE, READ_LOCK -> acquire(strand, object(steps), true);
      case LOCK -> acquire(strand, object(steps), false);
      case RESET -> Arrays.fill(object(steps), 0);
      case FORK -> {
        Strand child = strands[(int) steps.argument(Argument.THREAD)];
        join(child.clock, release(strand));
        join(child.trusted, child.clock);
        child.first.known = child.clock.clone();
        child.first.sequence = ++cuts;
        child.alive = true;
        // Joined with a later stretch, the making of the child's stack would not come before it.
        cut(strand, strand.settled, null);
        strand.shortBeforeLast = null;
      }
      case JOIN -> {
        Strand child = strands[(int) steps.argument(Argument.THREAD)];
        if (child.clock[child.id] == Stretch.END_OF_STREAM) {
          acquire(strand, child.clock, true);
          cut(strand, steps.progress, strand.trusted);
        }
      }
      case EXIT -> {
        release(strand)[strand.id] = strand.hasData ? strand.settled : Stretch.END_OF_STREAM;
        strand.alive = false;
      }
      default -> {}
    }
  }

  /** Gives the clock to pass on. An open region's accesses can still conflict, so it omits them. */
  private long[] release(Strand strand) {
    strand.settled = strand.hasData ? strand.settled : strand.steps.progress;
    if (strand.settled - Math.max(strand.learntAt, strand.last.start) >= LONG_RUN) {
      cut(strand, strand.learntAt, strand.trusted);
      cut(strand, strand.settled, strand.trusted);
    }
    strand.clock[strand.id] = strand.settled;
    return strand.clock;
  }

  private void acquire(Strand strand, long[] released, boolean inAnyOrder) {
    long meeting = strand.clock[strands.length];
    long trustedMeeting = strand.trusted[strands.length];
    boolean learnt = join(strand.clock, released);
    boolean confirmed = doubtsLocks && inAnyOrder && join(strand.trusted, released);
    if (!learnt && !confirmed) {
      return;
    }
    strand.learntAt = strand.steps.progress;
    if (learnt && hasCaughtUp(strand)) {
      strand.clock[strands.length] = ++meetings;
      for (Strand other : strands) {
        if (other.alive) {
          cut(other, strand.clock[other.id], null);
        }
      }
      // The last to arrive may release only now.
      cut(strand, strand.settled, null);
    }
    if (strand.clock[strands.length] != meeting
        || strand.trusted[strands.length] != trustedMeeting) {
      cut(strand, strand.learntAt, strand.trusted);
    }
  }

  private boolean hasCaughtUp(Strand strand) {
    for (Strand other : strands) {
      if (other.alive && other != strand && other.steps.progress - strand.clock[other.id] > SLACK) {
        return false;
      }
    }
    return true;
  }

  /** Ends the last stretch at a point. The next knows this clock, or else what the last knew. */
  private void cut(Strand strand, long point, long @Nullable [] clock) {
    Stretch ending = strand.last;
    if (point <= ending.start) {
      return;
    }
    long[] known = clock == null ? ending.known : clock.clone();
    boolean isShort = point - ending.start < shortStretch;
    Stretch before = strand.shortBeforeLast;
    if (isShort && before != null && point - before.start < JOINED * shortStretch) {
      ending = before;
    }
    ending.end = point;
    ending.next = new Stretch(strand.id, point, known, ++cuts);
    strand.shortBeforeLast = isShort ? ending : null;
    strand.last = ending.next;
  }

  private long[] object(StepStream.Reader steps) {
    int number = (int) steps.argument(Argument.OBJECT);
    while (objects.size() <= number) {
      objects.add(null);
    }
    long[] clock = objects.get(number);
    if (clock == null) {
      clock = new long[strands.length + 1];
      objects.set(number, clock);
    }
    return clock;
  }

  /** Returns whether that changed the first clock. */
  private static boolean join(long[] clock, long[] other) {
    long gained = 0;
    for (int i = 0; i < clock.length; i++) {
      gained |= clock[i] - other[i];
      clock[i] = Math.max(clock[i], other[i]);
    }
    return gained < 0;
  }
}
