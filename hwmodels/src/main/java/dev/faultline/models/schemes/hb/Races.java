package dev.faultline.models.schemes.hb;

import dev.faultline.models.Host;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.result.ExceptionKind;
import java.util.Arrays;

/**
 * Gathers the races of one access over its cells, and raises one for each earlier site and kind.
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
        races[race + BYTES] |= races[race + THREAD] == otherThread ? bytes : 0;
        return;
      }
    }
    if (end == races.length) {
      races = Arrays.copyOf(races, 2 * end);
    }
    races[end + SITE] = otherSite;
    races[end + WROTE] = wrote;
    races[end + THREAD] = otherThread;
    races[end + BYTES] = bytes;
    end += WORDS;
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
