package dev.faultline.trace.codec;

import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.Arrays;

/**
 * A stretch of one thread's stream that waits to be encoded.
 *
 * <p>Executed blocks are kept as the recorder writes them: a head word, which holds the block's
 * index and its number of bases, and then the bases.
 */
public final class RawChunk {
  /** No chunk's {@link #weight} may exceed this. It bounds a decoded chunk at about 1 MB. */
  public static final int MAX_WEIGHT = 1 << 17;

  public static final int EVENT_WEIGHT = Chunk.ARGUMENTS + 1;

  private static final int BASE_COUNT_BITS = 6;
  static final int MAX_BASES = (1 << BASE_COUNT_BITS) - 1;

  long[] words = new long[0];
  int wordCount;

  /** Holds only events. Their positions count words, not blocks. */
  Chunk events = new Chunk();

  public static long head(int block, int baseCount) {
    return ((long) block << BASE_COUNT_BITS) | baseCount;
  }

  public static int blockOf(long head) {
    return (int) (head >>> BASE_COUNT_BITS);
  }

  public static int baseCountOf(long head) {
    return (int) head & MAX_BASES;
  }

  /** Roughly the words of memory that it fills. */
  public int weight() {
    return wordCount + EVENT_WEIGHT * events.eventCount;
  }

  public void addBlocks(long[] source, int start, int count) {
    reserve(count);
    System.arraycopy(source, start, words, wordCount, count);
    wordCount += count;
  }

  public void addEvent(EventType type, long a, long b, long c, long d) {
    events.addEvent(wordCount, type, a, b, c, d);
  }

  /** Takes back the latest block, which has this head and follows all events. */
  public void dropLastBlock(long head) {
    wordCount -= 1 + baseCountOf(head);
  }

  /** Exchanges the contents, without copying them. */
  public void swapWith(RawChunk other) {
    long[] ownWords = words;
    int ownCount = wordCount;
    Chunk ownEvents = events;
    words = other.words;
    wordCount = other.wordCount;
    events = other.events;
    other.words = ownWords;
    other.wordCount = ownCount;
    other.events = ownEvents;
  }

  public void clear() {
    wordCount = 0;
    events.clear();
  }

  private void reserve(int more) {
    int needed = wordCount + more;
    if (words.length < needed) {
      words = Arrays.copyOf(words, Math.max(needed, Math.min(4 * needed, MAX_WEIGHT)));
    }
  }
}
