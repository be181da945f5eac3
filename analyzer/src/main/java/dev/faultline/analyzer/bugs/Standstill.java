package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.Futex;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.calls.SystemCalls;
import dev.faultline.analyzer.order.lifetimes.AddressSpace;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.models.result.Bug;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import dev.faultline.trace.event.LockTraits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What each thread waits for when its process ends, and whether that is a deadlock. */
final class Standstill {
  static final String RUNNING = "is running";
  static final String IN_KERNEL = "waits in a system call";

  private static final class Waiter {
    long callMoment;
    boolean isInKernel;
    boolean isInFutex;
    long futex;
  }

  private final OpenCalls calls;
  private final AddressSpace memory;
  private final Locks locks;
  private final ThreadCensus census;
  private final PerThread<Waiter> waiters = new PerThread<>(thread -> new Waiter());
  private final List<Clue.Subject> subjects = new ArrayList<>();
  private boolean wasSeenByRecorder;
  private int leaver = -1;

  Standstill(OpenCalls calls, AddressSpace memory, Locks locks, ThreadCensus census) {
    this.calls = calls;
    this.memory = memory;
    this.locks = locks;
    this.census = census;
  }

  void follow(Cursor cursor, @Nullable CallChange change) {
    if (change != null && change.phase() == CallChange.Phase.ENTERED) {
      waiters.get(cursor.thread).callMoment = cursor.moment();
    } else if (cursor.eventType() == EventType.SYSCALL) {
      Waiter own = waiters.get(cursor.thread);
      own.isInKernel = true;
      own.isInFutex = cursor.argument(0) == Futex.SYSTEM_CALL && Futex.waits(cursor.argument(2));
      own.futex = cursor.argument(1);
      leaver = SystemCalls.endsImage(cursor) ? cursor.thread : leaver;
    } else if (cursor.eventType() == EventType.DEADLOCK) {
      wasSeenByRecorder = true;
    }
  }

  void runs(int thread) {
    waiters.get(thread).isInKernel = false;
    // An exec may fail.
    leaver = thread == leaver ? -1 : leaver;
  }

  /** Whether the process has ended itself, by an exit or an exec. */
  boolean hasLeft() {
    return leaver >= 0 || live().isEmpty();
  }

  /** The threads that can never go on, if there are any. */
  @Nullable Clue deadlock() {
    List<Integer> circle = circle();
    if (circle.isEmpty() && !wasSeenByRecorder) {
      return null;
    }
    Set<Integer> threads = new LinkedHashSet<>(circle);
    // Those who wait for a lock are nearer to the cause than those who wait for a thread's end.
    live().stream()
        .filter(thread -> circle.isEmpty() || waitsBehind(thread, circle))
        .sorted(
            Comparator.comparing((Integer thread) -> awaitedLock(thread) == null)
                .thenComparing(thread -> joined(thread) >= 0))
        .forEach(threads::add);
    List<Integer> told = circle.isEmpty() ? List.copyOf(threads) : circle;
    String how =
        told.size() > Clue.MAX_CLAUSES
            ? "each of " + told.size() + " threads waits for another"
            : told.stream()
                .map(thread -> "thread " + thread + " " + waitOf(thread))
                .collect(Collectors.joining(", and "));
    List<Clue.Spot> spots = spotsOf(threads);
    return new Clue(
        Bug.Kind.DEADLOCK,
        (circle.isEmpty() ? "No thread can go on: " : "These threads can never go on: ")
            + how
            + ".",
        advice(told),
        List.copyOf(subjects),
        spots);
  }

  /** Where all live threads are. Its kind means nothing. */
  Clue hang() {
    List<Clue.Spot> spots = spotsOf(live());
    return new Clue(Bug.Kind.DEADLOCK, "", "", List.copyOf(subjects), spots);
  }

  private List<Integer> live() {
    List<Integer> live = new ArrayList<>();
    for (int thread = 0; thread < census.count(); thread++) {
      if (census.get(thread).hasBegun && !census.get(thread).hasEnded) {
        live.add(thread);
      }
    }
    return live;
  }

  private String advice(List<Integer> threads) {

    if (threads.size() > 1
        && threads.stream().allMatch(thread -> awaitedLock(thread) != null)
        && !circle().isEmpty()) {
      return Clue.ONE_ORDER;
    }
    if (threads.stream().anyMatch(thread -> awaitedLock(thread) != null)) {
      return "Give the lock up on every path, and before waiting for another thread or taking it again.";
    }
    return threads.stream().anyMatch(thread -> hookOf(thread) == Hook.COND_WAIT)
        ? "No thread is left to signal the condition variable. A signal that comes before the wait is lost, so test the condition in a loop, and change it only under the mutex."
        : "Check that each wait has a thread left that will end it.";
  }

  private List<Clue.Spot> spotsOf(Collection<Integer> threads) {
    List<Clue.Spot> spots = new ArrayList<>();
    Set<Locks.Hold> blocking = new LinkedHashSet<>();
    for (int thread : threads) {
      boolean isInCall = calls.isInOpaqueCall(thread);
      spots.add(
          new Clue.Spot(
              waitOf(thread), isInCall ? waiters.get(thread).callMoment : Moment.endOf(thread)));
      blocking.addAll(holdsAgainst(thread));
    }
    blocking.forEach(
        hold -> spots.add(new Clue.Spot("took " + nameOf(hold.lock.subject), hold.moment)));
    return spots;
  }

  private String waitOf(int thread) {
    Locks.Hold request = awaitedLock(thread);
    if (request != null) {
      List<Locks.Hold> holds = holdsAgainst(thread);
      int holder = holds.isEmpty() ? -1 : holds.get(0).thread;
      String whose =
          holder < 0
              ? ""
              : holder == thread
                  ? ", which it holds itself"
                  : ", which thread "
                      + holder
                      + (census.get(holder).hasEnded ? " held when it ended" : " holds");
      return "waits for " + nameOf(request.lock.subject) + whose;
    }
    Hook hook = hookOf(thread);
    if (hook == Hook.COND_WAIT) {
      return "waits for a signal on " + objectOf(thread, "condition variable");
    }
    if (hook == Hook.SEM_WAIT) {
      return "waits for a post to " + objectOf(thread, "semaphore");
    }
    if (hook == Hook.BARRIER_WAIT) {
      return "waits for others to reach " + objectOf(thread, "barrier");
    }
    if (joined(thread) >= 0) {
      return "waits for thread " + joined(thread) + " to end";
    }
    Waiter own = waiters.get(thread);
    if (!own.isInKernel) {
      return RUNNING;
    }
    return own.isInFutex
        ? "waits for a wake-up on "
            + nameOf(new Clue.Subject("futex", own.futex, memory.lifeAt(own.futex)))
        : IN_KERNEL;
  }

  /** A wait on a condition variable ends in one for its mutex. */
  private Locks.@Nullable Hold awaitedLock(int thread) {
    Locks.Hold request = locks.requestOf(thread);
    Waiter own = waiters.get(thread);
    boolean waits =
        request != null
            && (Locks.takes(hookOf(thread))
                || (hookOf(thread) == Hook.COND_WAIT
                    && own.isInKernel
                    && own.futex == request.lock.subject.address()));
    return waits ? request : null;
  }

  private List<Locks.Hold> holdsAgainst(int thread) {
    Locks.Hold request = awaitedLock(thread);
    return request == null
        ? List.of()
        : request.lock.holds.stream().filter(request::excludes).toList();
  }

  private int joined(int thread) {
    Call call = openCall(thread);
    return call != null && call.hook() == Hook.THREAD_JOIN && call.first() < census.count()
        ? (int) call.first()
        : -1;
  }

  /**
   * The thread without which this one can never go on, or -1. A join may be timed, unless the
   * recorder has seen otherwise.
   */
  private int awaitedThread(int thread) {
    Locks.Hold request = awaitedLock(thread);
    if (request == null) {
      return wasSeenByRecorder ? joined(thread) : -1;
    }
    List<Locks.Hold> holds = holdsAgainst(thread);
    boolean waits =
        LockTraits.waitForEver(request.traits)
            && !holds.isEmpty()
            && (waiters.get(thread).isInKernel
                || holds.get(0).thread != thread
                || wasSeenByRecorder);
    return waits ? holds.get(0).thread : -1;
  }

  private List<Integer> circle() {
    BitSet seen = new BitSet();
    for (int start : live()) {
      List<Integer> chain = new ArrayList<>();
      int thread = start;
      for (;
          thread >= 0 && !seen.get(thread) && !census.get(thread).hasEnded;
          thread = awaitedThread(thread)) {
        seen.set(thread);
        chain.add(thread);
      }
      if (chain.contains(thread)) {
        return chain.subList(chain.indexOf(thread), chain.size());
      }
    }
    return List.of();
  }

  private boolean waitsBehind(int start, List<Integer> circle) {
    int thread = start;
    for (int steps = 0;
        thread >= 0 && steps < census.count() && !circle.contains(thread);
        steps++) {
      thread = joined(thread) >= 0 ? joined(thread) : awaitedThread(thread);
    }
    return circle.contains(thread);
  }

  private @Nullable Call openCall(int thread) {
    Call call = calls.innermost(thread);
    while (call != null && !call.effective()) {
      call = call.outer();
    }
    return call;
  }

  private @Nullable Hook hookOf(int thread) {
    Call call = openCall(thread);
    return call == null ? null : call.hook();
  }

  private String objectOf(int thread, String noun) {
    long address = Objects.requireNonNull(openCall(thread)).first();
    return nameOf(new Clue.Subject(noun, address, memory.lifeAt(address)));
  }

  private String nameOf(Clue.Subject subject) {
    if (!subjects.contains(subject)) {
      subjects.add(subject);
    }
    return Clue.name(subjects.indexOf(subject));
  }
}
