package dev.faultline.analyzer.bugs;

import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.OpenCalls;
import dev.faultline.analyzer.order.calls.SystemCalls;
import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.order.walk.Moment;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.models.result.Bug;
import dev.faultline.trace.event.Hook;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where each thread came from and what it is called, and whether anyone cleared up after it. */
final class ThreadCensus {
  /** A thread. */
  static final class Member {
    long createdAt = Moment.UNKNOWN;
    String name = "";
    boolean hasBegun;
    boolean hasEnded;
    private long creationCode;
    private boolean mustBeJoined;
    private boolean isClearedUp;

    // Of its latest call of pthread_create.
    private long callMoment;
    private long callCode;
  }

  private final OpenCalls calls;
  private final PerThread<Member> members = new PerThread<>(thread -> new Member());
  private final RecordedWalk walk;
  private boolean hasExited;

  ThreadCensus(RecordedWalk walk, OpenCalls calls) {
    this.walk = walk;
    this.calls = calls;
  }

  Member get(int thread) {
    return members.get(thread);
  }

  int count() {
    return walk.threadCount();
  }

  void follow(Cursor cursor, @Nullable CallChange change) {
    switch (cursor.eventType()) {
      case START -> get(cursor.thread).hasBegun = true;
      case EXIT -> get(cursor.thread).hasEnded = true;
      case CREATE -> created(cursor, walk.threadNumber(cursor.argument(0)));
      case THREAD_NAME ->
          named(walk.threadNumber(cursor.argument(0)), cursor.argument(1), cursor.argument(2));
      // If the first thread has left by pthread_exit, the others were meant to outlive it.
      case SYSCALL -> hasExited |= cursor.argument(0) == SystemCalls.EXIT_GROUP && !get(0).hasEnded;
      default -> {
        if (change != null) {
          called(cursor, change);
        }
      }
    }
  }

  /**
   * Adds a clue for each place whose threads have ended, and were neither joined nor detached by
   * the process's exit.
   */
  void addLeaks(Clues clues) {
    for (int thread = 0; hasExited && thread < count(); thread++) {
      Member member = get(thread);
      int number = thread;
      if (member.hasEnded && member.mustBeJoined && !member.isClearedUp) {
        clues.add(
            "leak",
            member.creationCode,
            () ->
                new Clue(
                    Bug.Kind.THREAD_LEAK,
                    "Thread " + number + " has ended, but was never joined or detached.",
                    "Call pthread_join for it, or pthread_detach. Until then it keeps its stack.",
                    List.of(),
                    List.of(new Clue.Spot("created thread " + number, member.createdAt))));
      }
    }
  }

  private void called(Cursor cursor, CallChange change) {
    Hook hook = change.call().hook();
    boolean enters = change.phase() == CallChange.Phase.ENTERED;
    if (hook == Hook.THREAD_CREATE && enters) {
      get(cursor.thread).callMoment = cursor.moment();
      get(cursor.thread).callCode = cursor.recentCode();
    } else if ((hook == Hook.THREAD_JOIN || hook == Hook.THREAD_DETACH)
        && walk.threadNumber(change.call().first()) >= 0) {
      Member target = get((int) change.call().first());
      // A join that is under way at the exit counts.
      target.isClearedUp =
          enters || (change.phase() == CallChange.Phase.RETURNED && change.result() == 0);
      target.mustBeJoined &= enters || !target.isClearedUp;
    }
  }

  private void created(Cursor cursor, int thread) {
    if (thread < 0) {
      return;
    }
    Call call = calls.innermost(cursor.thread);
    boolean isHooked = call != null && call.effective() && call.hook() == Hook.THREAD_CREATE;
    Member member = get(thread);
    member.createdAt = isHooked ? get(cursor.thread).callMoment : cursor.moment();
    member.creationCode = get(cursor.thread).callCode;
    member.mustBeJoined = call != null && isHooked && call.first() != 0;
  }

  private void named(int thread, long first, long second) {
    if (thread >= 0) {
      byte[] bytes =
          ByteBuffer.allocate(2 * Long.BYTES)
              .order(ByteOrder.LITTLE_ENDIAN)
              .putLong(first)
              .putLong(second)
              .array();
      get(thread).name = new String(bytes, StandardCharsets.UTF_8).replace("\0", "");
    }
  }
}
