package dev.faultline.models.schemes.clean;

import dev.faultline.models.settings.SettingException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/**
 * Hands out the ids that epochs hold (section 4.5).
 *
 * <p>A thread that takes over an id carries on its clock, so it seems to follow the earlier holder.
 * That is true when the holder's end happens before the fork, as after a join. Otherwise a race
 * with the earlier holder can pass, so such an id is the last resort.
 */
final class ThreadIds {
  private final Design design;

  /** For each id, its holders by their first clock. They name the thread behind an epoch. */
  private final List<NavigableMap<Integer, ThreadClock>> holders = new ArrayList<>();

  /** Threads that ended and whose id nobody has taken, oldest first. */
  private final Set<ThreadClock> ended = new LinkedHashSet<>();

  private long unorderedReuses;

  ThreadIds(Design design) {
    this.design = design;
  }

  /** Gives the thread an id, and sets its main element to the last clock that the id has had. */
  void assign(ThreadClock thread) {
    for (ThreadClock earlier : ended) {
      if (thread.vector.get(earlier.id) >= earlier.mainElement()) {
        takeOver(thread, earlier);
        return;
      }
    }
    if (holders.size() < 1 << design.threadBits()) {
      thread.id = holders.size();
      holders.add(new TreeMap<>());
      noteHolder(thread);
    } else if (!ended.isEmpty()) {
      unorderedReuses++;
      takeOver(thread, ended.iterator().next());
    } else {
      throw tooManyThreads();
    }
  }

  void release(ThreadClock thread) {
    ended.add(thread);
  }

  /** The trace's number for the thread that made an epoch. */
  int threadOf(int epoch) {
    NavigableMap<Integer, ThreadClock> byClock = holders.get(design.threadIdOf(epoch));
    return Objects.requireNonNull(byClock.floorEntry(design.clockOf(epoch))).getValue().thread;
  }

  /** All clocks start again, so every later epoch of an id is its present holder's. */
  void restart() {
    for (NavigableMap<Integer, ThreadClock> byClock : holders) {
      ThreadClock present = byClock.lastEntry().getValue();
      byClock.clear();
      byClock.put(1, present);
    }
  }

  int used() {
    return holders.size();
  }

  long unorderedReuses() {
    return unorderedReuses;
  }

  private void takeOver(ThreadClock thread, ThreadClock earlier) {
    ended.remove(earlier);
    thread.id = earlier.id;
    thread.vector.set(thread.id, earlier.mainElement());
    noteHolder(thread);
  }

  private void noteHolder(ThreadClock thread) {
    holders.get(thread.id).put(thread.mainElement() + 1, thread);
  }

  private SettingException tooManyThreads() {
    int wider = Math.min(Design.MAX_THREAD_BITS, design.threadBits() + 4);
    int clockBits = Math.min(design.clockBits(), Design.COMPACT_EPOCH_BITS - wider);
    return new SettingException(
        ("clean: more than " + holders.size() + " threads are live at once, which the ")
            + (design.threadBits() + "-bit thread id of an epoch cannot hold. Widen it, as with")
            + (" --set " + Design.THREAD_BITS.key() + "=" + wider)
            + (" --set " + Design.CLOCK_BITS.key() + "=" + clockBits));
  }
}
