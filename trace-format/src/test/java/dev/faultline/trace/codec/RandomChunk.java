package dev.faultline.trace.codec;

import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** A seeded stream of loops, jumps, strides and noise, in raw form and as it should decode. */
public final class RandomChunk {
  /** Block n has this many bases. */
  public static final int[] BASE_COUNTS = IntStream.range(0, 200).map(n -> n * n % 7).toArray();

  public final RawChunk raw = new RawChunk();
  public final Chunk expected = new Chunk();

  private final Random random;
  private final long[] addresses = new long[8 * BASE_COUNTS.length];

  public RandomChunk(long seed, int weight) {
    this(seed, weight, -1);
  }

  /** With a turn number, the chunk starts that turn and has no other such event. */
  public RandomChunk(long seed, int weight, long turn) {
    random = new Random(seed);
    if (turn >= 0) {
      addEvent(EventType.SLICE, new long[] {turn, 0, 0, 0});
    }
    int noise = 1 + random.nextInt(200);
    int loop = 1 + random.nextInt(BASE_COUNTS.length);
    for (int block = 0; raw.weight() + 16 <= weight; block = (block + 1) % loop) {
      if (random.nextInt(noise) == 0) {
        block = random.nextInt(BASE_COUNTS.length);
      }
      if (random.nextInt(4 * noise) == 0) {
        addRandomEvent();
      } else {
        addBlock(block, noise);
      }
    }
    expected.distinctBlocks =
        Arrays.stream(expected.blocks, 0, expected.blockCount).distinct().toArray();
    expected.distinctBlockCount = expected.distinctBlocks.length;
  }

  /** A chunk's events and counts, in a form that compares by value. */
  public static List<Object> outline(Chunk chunk) {
    return List.of(
        chunk.blockCount,
        chunk.baseCount,
        Arrays.toString(Arrays.copyOf(chunk.distinctBlocks, chunk.distinctBlockCount)),
        Arrays.asList(Arrays.copyOf(chunk.eventTypes, chunk.eventCount)),
        Arrays.toString(Arrays.copyOf(chunk.eventPositions, chunk.eventCount)),
        LongBuffer.wrap(Arrays.copyOf(chunk.eventArguments, chunk.eventCount * Chunk.ARGUMENTS)));
  }

  public static List<Object> contents(Chunk chunk) {
    List<Object> all = new ArrayList<>(outline(chunk));
    all.add(IntBuffer.wrap(Arrays.copyOf(chunk.blocks, chunk.blockCount)));
    all.add(LongBuffer.wrap(Arrays.copyOf(chunk.bases, chunk.baseCount)));
    return all;
  }

  private void addBlock(int block, int noise) {
    long[] words = new long[1 + BASE_COUNTS[block]];
    words[0] = RawChunk.head(block, BASE_COUNTS[block]);
    expected.reserve(expected.blockCount + 1, expected.baseCount + words.length, 0, 0);
    expected.blocks[expected.blockCount++] = block;
    for (int base = 1; base < words.length; base++) {
      int slot = 8 * block + base;
      addresses[slot] = random.nextInt(noise) == 0 ? value() : addresses[slot] + slot % 3 * 8;
      words[base] = addresses[slot];
      expected.bases[expected.baseCount++] = words[base];
    }
    raw.addBlocks(words, 0, words.length);
  }

  private void addRandomEvent() {
    EventType type = EventType.values()[random.nextInt(EventType.values().length)];
    if (type != EventType.SLICE && type != EventType.INSTRUCTIONS) {
      long[] arguments = new long[Chunk.ARGUMENTS];
      Arrays.setAll(arguments, index -> index < type.arity() ? value() : 0);
      addEvent(type, arguments);
    }
  }

  private void addEvent(EventType type, long[] values) {
    raw.addEvent(type, values[0], values[1], values[2], values[3]);
    expected.addEvent(expected.blockCount, type, values[0], values[1], values[2], values[3]);
  }

  private long value() {
    long[] kinds = {0, Long.MIN_VALUE, -1, random.nextInt(40), random.nextLong()};
    return kinds[random.nextInt(kinds.length)];
  }
}
