package dev.faultline.models.schemes.hb;

import com.carrotsearch.hppc.IntObjectHashMap;
import dev.faultline.models.Host;
import java.util.ArrayList;
import java.util.List;

/** The locks that one thread holds, and from whom it has taken locks over. */
final class LockUser {
  private record HandOver(CriticalSection from, long lockSite, long number) {}

  final List<CriticalSection> sections = new ArrayList<>(2);

  /** For each lock, the latest. It passed on all that the earlier ones did. */
  private final IntObjectHashMap<HandOver> handOvers = new IntObjectHashMap<>(0);

  private long count;

  void tookOver(int lock, CriticalSection from, long site) {
    handOvers.put(lock, new HandOver(from, site, count++));
  }

  /** Names a hand-over that put the earlier epoch before this thread: a direct one, if any. */
  void explain(int thread, long earlier, Host.Detail detail) {
    int other = Epochs.thread(earlier);
    HandOver best = null;
    for (var entry : handOvers) {
      if (entry.value.from.end.get(other) >= Epochs.time(earlier)
          && (best == null || rank(entry.value, other) < rank(best, other))) {
        best = entry.value;
      }
    }
    if (best != null) {
      detail.related(
          "this unlock happened to come first, before the other thread's lock",
          best.from.thread,
          best.from.unlockSite);
      detail.related(
          "this lock happened to follow the other thread's unlock, which hid the race",
          thread,
          best.lockSite);
    }
    detail.note(
        "The race is predicted: only locks ordered the two accesses, and no data that passed"
            + " through their critical sections forces that order.");
  }

  private long rank(HandOver handOver, int other) {
    return handOver.number + (handOver.from.thread == other ? 0 : count);
  }
}
