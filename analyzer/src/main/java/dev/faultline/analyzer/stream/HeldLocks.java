package dev.faultline.analyzer.stream;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The locks that each thread holds, by their addresses. */
public final class HeldLocks {
  /** A lock that a thread holds, perhaps beside other readers. */
  public record Held(long address, boolean isShared) {}

  // The words of a hold.
  private static final int OBJECT = 0;
  private static final int ADDRESS = 1;
  private static final int SHARED = 2;
  private static final int WORDS = 3;

  private final List<LongArrayList> holds = new ArrayList<>();

  /** By thread; null if it has changed since anyone asked. */
  private final List<@Nullable List<Held>> answers = new ArrayList<>();

  /** Takes a step that takes or gives up a lock. Its arguments start at an index. */
  public void follow(int thread, Step step, long[] arguments, int at) {
    while (holds.size() <= thread) {
      holds.add(new LongArrayList(0));
      answers.add(null);
    }
    if (step != Step.UNLOCK) {
      holds
          .get(thread)
          .add(arguments[at + Argument.OBJECT.slot], arguments[at + Argument.LOCK_ADDRESS.slot]);
      holds.get(thread).add(step == Step.READ_LOCK ? 1 : 0);
      answers.set(thread, null);
      return;
    }
    // A thread may give up another's lock.
    boolean done = giveUp(thread, arguments[at + Argument.LOCK.slot]);
    for (int other = 0; !done && other < holds.size(); other++) {
      done = giveUp(other, arguments[at + Argument.LOCK.slot]);
    }
  }

  public boolean isFree(int thread) {
    return thread >= holds.size() || holds.get(thread).isEmpty();
  }

  /** In the order that they were taken. It is the same list until they change. */
  public List<Held> of(int thread) {
    if (isFree(thread)) {
      return List.of();
    }
    List<Held> answer = answers.get(thread);
    if (answer == null) {
      LongArrayList own = holds.get(thread);
      answer = new ArrayList<>(own.size() / WORDS);
      for (int at = 0; at < own.size(); at += WORDS) {
        answer.add(new Held(own.get(at + ADDRESS), own.get(at + SHARED) != 0));
      }
      answers.set(thread, answer);
    }
    return answer;
  }

  private boolean giveUp(int thread, long object) {
    LongArrayList own = holds.get(thread);
    for (int at = own.size() - WORDS; at >= 0; at -= WORDS) {
      if (own.get(at + OBJECT) == object) {
        own.removeRange(at, at + WORDS);
        answers.set(thread, null);
        return true;
      }
    }
    return false;
  }
}
