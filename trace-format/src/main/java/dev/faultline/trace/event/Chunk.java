package dev.faultline.trace.event;

import java.util.Arrays;

/**
 * A decoded stretch of one thread's stream: the blocks it executed, their base addresses, and the
 * events between them. The arrays are reused and may be longer than their counts.
 */
public final class Chunk {
  /** Slots that each event has in {@link #eventArguments}. Unused ones are 0. */
  public static final int ARGUMENTS = 4;

  /** Indexes into {@code Program.blocks()}, in execution order. */
  public int[] blocks = new int[0];

  public int blockCount;

  /** {@code Block.baseCount()} addresses for each executed block, in order. */
  public long[] bases = new long[0];

  public int baseCount;

  /** Each block that occurs in {@link #blocks}, once. */
  public int[] distinctBlocks = new int[0];

  public int distinctBlockCount;

  /** For each event, how many of this chunk's blocks ran before it. Never decreases. */
  public int[] eventPositions = new int[0];

  public EventType[] eventTypes = new EventType[0];
  public long[] eventArguments = new long[0];
  public int eventCount;

  /**
   * By stretch, where its bases begin. They end where the next one's do. A stretch is the blocks in
   * front of the event with its number, or else after the last event.
   */
  public int[] firstBases = new int[2];

  /** The same for its runs. A stretch that has any is folded, and its bases are undefined. */
  public int[] firstRuns = new int[2];

  public final Runs runs = new Runs();

  public long argument(int event, int index) {
    return eventArguments[event * ARGUMENTS + index];
  }

  public int startOf(int stretch) {
    return stretch == 0 ? 0 : eventPositions[stretch - 1];
  }

  /** The place of the first block after a stretch. */
  public int endOf(int stretch) {
    return stretch < eventCount ? eventPositions[stretch] : blockCount;
  }

  public void clear() {
    runs.size = 0;
    blockCount = 0;
    baseCount = 0;
    distinctBlockCount = 0;
    eventCount = 0;
  }

  /** Makes room for these totals, and keeps the contents. */
  public void reserve(int blockTotal, int baseTotal, int distinctTotal, int eventTotal) {
    if (blocks.length < blockTotal) {
      blocks = Arrays.copyOf(blocks, grown(blocks.length, blockTotal));
    }
    if (bases.length < baseTotal) {
      bases = Arrays.copyOf(bases, grown(bases.length, baseTotal));
    }
    if (distinctBlocks.length < distinctTotal) {
      distinctBlocks = Arrays.copyOf(distinctBlocks, grown(distinctBlocks.length, distinctTotal));
    }
    if (eventTypes.length < eventTotal) {
      int length = grown(eventTypes.length, eventTotal);
      eventTypes = Arrays.copyOf(eventTypes, length);
      eventPositions = Arrays.copyOf(eventPositions, length);
      firstBases = Arrays.copyOf(firstBases, length + 2);
      firstRuns = Arrays.copyOf(firstRuns, length + 2);
      eventArguments = Arrays.copyOf(eventArguments, length * ARGUMENTS);
    }
  }

  /** Appends an event that follows the first {@code position} blocks. */
  public void addEvent(int position, EventType type, long a, long b, long c, long d) {
    reserve(0, 0, 0, eventCount + 1);
    eventPositions[eventCount] = position;
    eventTypes[eventCount] = type;
    int at = eventCount++ * ARGUMENTS;
    eventArguments[at] = a;
    eventArguments[at + 1] = b;
    eventArguments[at + 2] = c;
    eventArguments[at + 3] = d;
  }

  private static int grown(int length, int needed) {
    return Math.max(needed, length + length / 2);
  }
}
