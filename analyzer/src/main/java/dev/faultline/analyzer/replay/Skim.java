package dev.faultline.analyzer.replay;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.trace.event.AccessBits;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A batch in outline, for a pass that needs no single accesses. Its accesses stand for segments of
 * a few hundred instructions, and their addresses are the segments' numbers here.
 *
 * <p>A touch is what the thread did to a line of 64 bytes, over some thousands of accesses. It
 * belongs to the segment in which it began. A line's first write begins a new touch.
 */
public final class Skim {
  public static final int LINE_SHIFT = 6;
  public static final int LINE_BYTES = 1 << LINE_SHIFT;

  /** Marks the lines of atomic accesses and of the runtime's own, which leave no history. */
  public static final long NOT_DATA = 1L << (Long.SIZE - LINE_SHIFT);

  /** How long segments and batches are. */
  public record Grain(int segmentInstructions, int batchAccesses) {}

  private static final int FULL_TOUCHES = 2048;
  private static final int HINT_BITS = 12;
  private static final long MIXER = 0x9e3779b97f4a7c15L;

  // The words of a touch.
  private static final int LINE = 0;
  private static final int READ = 1;
  private static final int WRITTEN = 2;
  private static final int WIDTH = 3;

  private static final int WORDS = 4;

  /** A flag beside the width. */
  private static final long SPLITS_WORD = Long.MIN_VALUE;

  /** A decoder that stands before the batch. */
  @Nullable BatchFiller bookmark;

  // For each segment and for the end: the blocks, accesses and touches before it.
  private final LongArrayList blocksBefore = new LongArrayList();
  private final IntArrayList accessesBefore = new IntArrayList();
  private final IntArrayList touchesBefore = new IntArrayList();

  /** Guesses where a line's latest touch is. */
  private final int[] hints = new int[1 << HINT_BITS];

  private long[] words = new long[WORDS * Long.SIZE];
  private int end;

  /** The touches before this one are over. */
  private int firstOpen;

  public int accesses(int segment) {
    return accessesBefore.get(segment + 1) - accessesBefore.get(segment);
  }

  /** A segment's touches end where those of the next begin. */
  public int firstTouch(int segment) {
    return touchesBefore.get(segment);
  }

  public long line(int touch) {
    return words[touch * WORDS + LINE];
  }

  /** The bytes that it read before it wrote them. */
  public long read(int touch) {
    return words[touch * WORDS + READ];
  }

  public long written(int touch) {
    return words[touch * WORDS + WRITTEN];
  }

  /** Whether it first wrote to some word of four bytes with a narrower store. */
  public boolean splitsWord(int touch) {
    return (words[touch * WORDS + WIDTH] & SPLITS_WORD) != 0;
  }

  /** About the size of its first access. */
  public int width(int touch) {
    return (int) words[touch * WORDS + WIDTH];
  }

  /** Those of the thread's whole stream. */
  long blocksBefore(int segment) {
    return blocksBefore.get(segment);
  }

  static boolean isNarrowStore(int bits) {
    return AccessBits.isWrite(bits)
        && AccessBits.isData(bits)
        && AccessBits.size(bits) < Integer.BYTES;
  }

  boolean isFull() {
    return end >= FULL_TOUCHES * WORDS;
  }

  void clear() {
    blocksBefore.elementsCount = 0;
    accessesBefore.elementsCount = 0;
    touchesBefore.elementsCount = 0;
    end = 0;
    firstOpen = 0;
  }

  /** Ends a segment, and begins the next if there is one. */
  void mark(long blocks, int accesses) {
    blocksBefore.add(blocks);
    accessesBefore.add(accesses);
    touchesBefore.add(end / WORDS);
  }

  void endTouches() {
    firstOpen = end;
  }

  /**
   * Adds some of the 64 bytes from an address, the first among them. The kind is 0 or {@link
   * #NOT_DATA}.
   */
  void add(long address, long read, long written, int width, long kind) {
    long line = (address >>> LINE_SHIFT) | kind;
    addInLine(line, read << address, written << address, width);
    if ((read | written) >>> 1 >>> ~address != 0) {
      addInLine(line + 1, read >>> -address, written >>> -address, width);
    }
  }

  /** Comes before the {@link #add} of a store of fewer than four bytes. */
  void addNarrowStore(long address, int size) {
    long line = address >>> LINE_SHIFT;
    int at = hints[hintOf(line)];
    if (!isOpen(at, line) || ((words[at + WRITTEN] >>> address) & 1) == 0) {
      addInLine(line, 0, 1L << address, size);
      words[hints[hintOf(line)] + WIDTH] |= SPLITS_WORD;
    }
  }

  private boolean isOpen(int at, long line) {
    return words[at + LINE] == line && at >= firstOpen && at < end;
  }

  private static int hintOf(long line) {
    return (int) ((line * MIXER) >>> -HINT_BITS);
  }

  private void addInLine(long line, long read, long written, int width) {
    int hint = hintOf(line);
    int at = hints[hint];
    long[] all = words;
    long earlier = all[at + WRITTEN];
    if (isOpen(at, line) && (earlier != 0 || written == 0)) {
      all[at + READ] |= read & ~earlier;
      all[at + WRITTEN] = earlier | written;

    } else {
      beginTouch(hint, line, read, written, width);
    }
  }

  private void beginTouch(int hint, long line, long read, long written, int width) {
    if (end == words.length) {
      words = Arrays.copyOf(words, 2 * end);
    }
    hints[hint] = end;
    words[end + LINE] = line;
    words[end + READ] = read;
    words[end + WRITTEN] = written;
    words[end + WIDTH] = width;

    end += WORDS;
  }
}
