package dev.faultline.models.schemes.hb;

import dev.faultline.models.Host;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.result.ExceptionKind;
import java.util.Arrays;

/**
 * Gathers the races of one access over its cells, and raises one for each earlier site and kind,
 * with the lowest thread that has it. Their order does not depend on how the histories are laid
 * out.
 */
final class Races {
  private static final int SITE = 0;
  private static final int WROTE = 1;
  private static final int THREAD = 2;
  private static final int BYTES = 3;
  private static final int WORDS = 4;

  private final Host host;
  private long[] races = new long[4 * WORDS];
  private int end;
  private long address;

  Races(Host host) {
    this.host = host;
  }

  void begin(long accessAddress) {
    address = accessAddress;
  }

  void add(int otherThread, long otherSite, boolean otherWrote, long start, int size) {
    long bytes = ByteMasks.of((int) (start - address), size);
    long wrote = otherWrote ? 1 : 0;
    for (int race = 0; race < end; race += WORDS) {
      if (races[race + SITE] == otherSite && races[race + WROTE] == wrote) {
        if (races[race + THREAD] <= otherThread) {
          races[race + BYTES] |= races[race + THREAD] == otherThread ? bytes : 0;
          return;
        }
        end -= WORDS;
        System.arraycopy(races, race + WORDS, races, race, end - race);
        break;
      }
    }
    if (end == races.length) {
      races = Arrays.copyOf(races, 2 * end);
    }
    int at = end;
    while (at > 0 && goesBefore(wrote, otherThread, at - WORDS)) {
      at -= WORDS;
    }
    System.arraycopy(races, at, races, at + WORDS, end - at);
    races[at + SITE] = otherSite;
    races[at + WROTE] = wrote;
    races[at + THREAD] = otherThread;
    races[at + BYTES] = bytes;
    end += WORDS;
  }

  /** Races with writes come first, and then the lower threads. */
  private boolean goesBefore(long wrote, int thread, int race) {
    return wrote == races[race + WROTE] ? thread < races[race + THREAD] : wrote != 0;
  }

  void raise(int thread, long site, boolean write) {
    for (int race = 0; race < end; race += WORDS) {
      long bytes = races[race + BYTES];
      host.exception(ExceptionKind.of(write, races[race + WROTE] != 0))
          .at(address + ByteMasks.first(bytes), Long.bitCount(bytes))
          .by(thread, site)
          .after((int) races[race + THREAD], races[race + SITE])
          .raise();
    }
    end = 0;
  }
}
