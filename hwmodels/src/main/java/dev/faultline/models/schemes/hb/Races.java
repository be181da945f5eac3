package dev.faultline.models.schemes.hb;

import dev.faultline.models.Host;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.result.ExceptionKind;
import java.util.Arrays;

/**
 * Gathers the races of one access over its cells, and raises one for each earlier site and kind,
 * with the lowest thread that has it. A race that happened stands for any that are only predicted.
 * Their order does not depend on how the histories are laid out.
 */
final class Races {
  private static final int SITE = 0;
  private static final int WROTE = 1;
  private static final int RANK = 2;
  private static final int BYTES = 3;
  private static final int EPOCH = 4;
  private static final int WORDS = 5;

  /** A rank is the earlier thread, plus this for a predicted race. */
  private static final long PREDICTED = 1L << Integer.SIZE;

  private static final ExceptionKind PREDICTED_RAW = predicted(ExceptionKind.RAW);
  private static final ExceptionKind PREDICTED_WAR = predicted(ExceptionKind.WAR);
  private static final ExceptionKind PREDICTED_WAW = predicted(ExceptionKind.WAW);

  private final Host host;
  private long[] races = new long[4 * WORDS];
  private final SiteIndex places = new SiteIndex();
  private int end;
  private long address;

  Races(Host host) {
    this.host = host;
  }

  void begin(long accessAddress) {
    address = accessAddress;
  }

  void add(
      long epoch, long otherSite, boolean otherWrote, boolean predicted, long start, int size) {
    long bytes = ByteMasks.of((int) (start - address), size);
    long wrote = otherWrote ? 1 : 0;
    long rank = Epochs.thread(epoch) + (predicted ? PREDICTED : 0);
    int known = places.get(otherSite, wrote);
    if (known != SiteIndex.ABSENT) {
      if (races[known + RANK] <= rank) {
        races[known + BYTES] |= races[known + RANK] == rank ? bytes : 0;
        return;
      }
      races[known + BYTES] = 0;
    }
    if (end == races.length) {
      races = Arrays.copyOf(races, 2 * end);
    }
    int at = end;
    places.put(otherSite, wrote, at);
    races[at + SITE] = otherSite;
    races[at + WROTE] = wrote;
    races[at + RANK] = rank;
    races[at + BYTES] = bytes;
    races[at + EPOCH] = epoch;
    end += WORDS;
  }

  /**
   * Races with writes come first, and then the lower ranks. One with no bytes has been replaced.
   */
  private long orderOf(int race) {
    return races[race + BYTES] == 0
        ? Long.MAX_VALUE
        : races[race + RANK] + (races[race + WROTE] == 0 ? 2 * PREDICTED : 0);
  }

  int count() {
    return end / WORDS;
  }

  void raise(ThreadState thread, long site, boolean write) {
    for (long order = -1, next; end > 0 && order < Long.MAX_VALUE; order = next) {
      next = Long.MAX_VALUE;
      for (int race = 0; race < end; race += WORDS) {
        if (orderOf(race) == order) {
          raise(thread, site, write, race);
        } else if (orderOf(race) > order) {
          next = Math.min(next, orderOf(race));
        }
      }
    }
    end = 0;
    places.clear();
  }

  private void raise(ThreadState thread, long site, boolean write, int race) {
    long bytes = races[race + BYTES];
    boolean predicted = races[race + RANK] >= PREDICTED;
    Host.Detail detail =
        host.exception(kind(write, races[race + WROTE] != 0, predicted))
            .at(address + ByteMasks.first(bytes), Long.bitCount(bytes))
            .by(thread.id, site)
            .after(Epochs.thread(races[race + EPOCH]), races[race + SITE])
            .raise();
    if (predicted && detail != null) {
      thread.locks.explain(thread.id, races[race + EPOCH], detail);
    }
  }

  private static ExceptionKind kind(boolean write, boolean otherWrote, boolean predicted) {
    if (!predicted) {
      return ExceptionKind.of(write, otherWrote);
    }
    if (!write) {
      return PREDICTED_RAW;
    }
    return otherWrote ? PREDICTED_WAW : PREDICTED_WAR;
  }

  private static ExceptionKind predicted(ExceptionKind kind) {
    return new ExceptionKind(kind.name(), kind.meaning(), true);
  }
}
