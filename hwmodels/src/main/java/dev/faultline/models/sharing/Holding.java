package dev.faultline.models.sharing;

import static dev.faultline.models.sharing.SharedPage.LINES;
import static dev.faultline.models.sharing.SharedPage.index;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thread's copies of the lines of one page, in a cache that never runs out of room. In a set of
 * lines, bit n stands for line n of the page.
 */
final class Holding {
  private static final long[] NO_BYTES = {};
  private static final Suspect[] NO_SUSPECTS = {};

  final int thread;
  final SharedPage page;

  /** The page's, repeated here to spare a hit the look-up. */
  final long number;

  /** The thread's. */
  private final KnownHits hits;

  /** The lines of which it has a copy. */
  long held;

  /** The lines that it has written, and that nobody has fetched since. */
  long exclusive;

  /** The lines that another thread's write took from it. */
  long lost;

  /** The copies that have a {@link Suspect}. */
  long suspected;

  /** For each lost line, what the owners before the latest wrote since the loss. */
  private long[] missedWrites = NO_BYTES;

  private @Nullable Suspect[] suspects = NO_SUSPECTS;

  Holding(int thread, KnownHits hits, SharedPage page) {
    this.hits = hits;
    this.thread = thread;
    this.page = page;
    number = page.number;
  }

  void addMissedWrites(long line, long bytes) {
    if (missedWrites.length == 0) {
      missedWrites = new long[LINES];
    }
    missedWrites[index(line)] |= bytes;
  }

  /** Gives them, and starts afresh. */
  long takeMissedWrites(long line) {
    if (missedWrites.length == 0) {
      return 0;
    }
    long bytes = missedWrites[index(line)];
    missedWrites[index(line)] = 0;
    return bytes;
  }

  void suspect(long line, Suspect suspect) {
    if (suspects.length == 0) {
      suspects = new Suspect[LINES];
    }
    suspects[index(line)] = suspect;
    suspected |= 1L << line;
  }

  /** Closes the case on the copy of a line, and gives it. */
  Suspect release(long line) {
    Suspect suspect = suspectOf(line);
    suspects[index(line)] = null;
    suspected &= ~(1L << line);
    return suspect;
  }

  Suspect suspectOf(long line) {
    return Objects.requireNonNull(suspects[index(line)]);
  }

  /** Works out which accesses to a line that it holds would change nothing, among these bytes. */
  void learnHits(long line, long mayRead, long mayWrite) {
    long bit = 1L << line;
    long readable = mayRead;
    long writable =
        (exclusive & bit) == 0 ? 0 : (page.followed & bit) == 0 ? -1 : page.written[index(line)];
    if ((suspected & bit) != 0) {
      readable &= suspectOf(line).miss.readBytes;
      writable &= suspectOf(line).miss.writtenBytes;
    }
    hits.put(line, readable, writable & mayWrite);
  }

  /** Some of its lines are no longer exclusive, and perhaps no longer held. */
  void weaken(long lines) {
    exclusive &= ~lines;
    forgetHits(lines);
  }

  void forgetHits(long lines) {
    for (long rest = held & lines; rest != 0; rest &= rest - 1) {
      hits.remove(page.lowest(rest));
    }
  }
}
