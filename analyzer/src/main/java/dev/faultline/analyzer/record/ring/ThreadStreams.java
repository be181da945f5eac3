package dev.faultline.analyzer.record.ring;

import dev.faultline.trace.codec.RawChunk;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.store.ProcessWriter;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Gathers each thread's part of one image's stream into chunks, and writes them. */
public final class ThreadStreams implements StreamSink {
  /** Shared by the live threads, so that memory is bounded here and again at replay. */
  private static final int TOTAL_WEIGHT = 1 << 22;

  /** A record from the ring never weighs more. */
  private static final int MIN_CHUNK_WEIGHT = 1 << 13;

  private static final long NO_HEAD = -1;

  private final Encoders encoders;
  private final Ring ring;
  private final ProcessWriter writer;

  /** By thread; null unless it is live. */
  private @Nullable RawChunk[] chunks = new RawChunk[64];

  /** Only the race check reads a trace that is not kept, and it looks into no opaque call. */
  private final boolean skipsOpaqueCalls;

  /** By thread, like the chunks. */
  private @Nullable OpaqueCall[] opaqueCalls = new OpaqueCall[chunks.length];

  private OpaqueCall opaqueCall = new OpaqueCall();
  private final Consumer<long[]> lateCall = this::storeCall;

  /** The head of the chunk's last block, if that lies in an opaque call and no event follows it. */
  private long droppableHead = NO_HEAD;

  private int live;
  private RawChunk chunk = new RawChunk();
  private int thread = -1;
  private int chunkWeight = RawChunk.MAX_WEIGHT;
  private long turns;

  private int[] instructionsOfBlock = new int[1 << 12];
  private int[] accessesOfBlock = new int[1 << 12];
  private int blocks;

  private int threads;
  private long instructions;
  private long accesses;

  public ThreadStreams(Encoders encoders, Ring ring, ProcessWriter writer) {
    skipsOpaqueCalls = !writer.isKept();
    this.encoders = encoders;
    this.ring = ring;
    this.writer = writer;
  }

  public void defineBlock(int instructionCount, int accessCount) {
    if (blocks == instructionsOfBlock.length) {
      instructionsOfBlock = Arrays.copyOf(instructionsOfBlock, 2 * blocks);
      accessesOfBlock = Arrays.copyOf(accessesOfBlock, 2 * blocks);
    }
    instructionsOfBlock[blocks] = instructionCount;
    accessesOfBlock[blocks++] = accessCount;
  }

  @Override
  public void switchTo(int next) {
    thread = next;
    RawChunk known = next < chunks.length ? chunks[next] : null;
    chunk = known == null ? start(next) : known;
    opaqueCall = Objects.requireNonNull(opaqueCalls[next]);
    addEvent(EventType.SLICE, turns++, 0, 0, 0);
  }

  @Override
  public void addBlocks(long[] words, int start, int count) {
    boolean skips = opaqueCall.isOpen() && count > 0;
    if (skips && droppableHead != NO_HEAD) {
      chunk.dropLastBlock(droppableHead);
      countSkipped(droppableHead);
    }
    int first = skips ? skipToLast(words, start, count) : start;
    makeRoom(start + count - first);
    chunk.addBlocks(words, first, start + count - first);
    droppableHead = skips ? words[first] : droppableHead;
  }

  @Override
  public void addEvent(EventType type, long a, long b, long c, long d) {
    if (!skipsOpaqueCalls || !opaqueCall.hides(type, a, b, c, d, lateCall)) {
      store(type, a, b, c, d);
    }
  }

  private void storeCall(long[] arguments) {
    store(EventType.CALL, arguments[0], arguments[1], arguments[2], arguments[3]);
  }

  private void store(EventType type, long a, long b, long c, long d) {
    makeRoom(RawChunk.EVENT_WEIGHT);
    chunk.addEvent(type, a, b, c, d);
    droppableHead = NO_HEAD;
    if (type == EventType.CREATE) {
      threads = Math.max(threads, (int) a + 1);
    } else if (type == EventType.INSTRUCTIONS) {
      instructions += a;
    } else if (type == EventType.EXIT) {
      write(thread, chunk);
      chunks[thread] = null;
      opaqueCalls[thread] = null;
      countLive(-1);
    }
  }

  /** Writes all that is held. See {@link ProcessWriter#checkpoint}. */
  public Runnable checkpoint(boolean complete) {
    for (int owner = 0; owner < chunks.length; owner++) {
      RawChunk held = chunks[owner];
      if (held != null) {
        write(owner, held);
      }
    }
    encoders.deliverAll();
    return writer.checkpoint(threads, instructions, accesses, complete);
  }

  /** Those in the chunks that have been written. */
  public long accesses() {
    return accesses;
  }

  /** Only counts the blocks before the last, which gives the next event its site. */
  private int skipToLast(long[] words, int start, int count) {
    int at = start;
    for (int next; (next = at + 1 + RawChunk.baseCountOf(words[at])) < start + count; at = next) {
      countSkipped(words[at]);
    }
    return at;
  }

  private void countSkipped(long head) {
    instructions += instructionsOfBlock[RawChunk.blockOf(head)];
    accesses += accessesOfBlock[RawChunk.blockOf(head)];
  }

  private RawChunk start(int started) {
    if (started >= chunks.length) {
      chunks = Arrays.copyOf(chunks, 2 * started);
      opaqueCalls = Arrays.copyOf(opaqueCalls, chunks.length);
    }
    threads = Math.max(threads, started + 1);
    countLive(1);
    RawChunk first = new RawChunk();
    chunks[started] = first;
    opaqueCalls[started] = new OpaqueCall();
    return first;
  }

  private void countLive(int change) {
    live += change;
    int share = TOTAL_WEIGHT / Math.max(1, live);
    chunkWeight = Math.max(MIN_CHUNK_WEIGHT, Math.min(RawChunk.MAX_WEIGHT, share));
  }

  private void makeRoom(int weight) {
    if (chunk.weight() + weight > chunkWeight) {
      write(thread, chunk);
    }
  }

  private void write(int owner, RawChunk full) {
    droppableHead = NO_HEAD;
    if (full.weight() == 0) {
      return;
    }
    // These only ever grow, so another thread may read what they hold now.
    int[] instructionCounts = instructionsOfBlock;
    int[] accessCounts = accessesOfBlock;
    encoders.encode(
        full,
        ring.isCrowded(),
        (encoder, raw) -> {
          byte[] encoded = encoder.encode(raw);
          long newInstructions = encoder.total(instructionCounts);
          long newAccesses = encoder.total(accessCounts) - encoder.maskedAccesses();
          return () -> {
            writer.addChunk(owner, encoded);
            instructions += newInstructions;
            accesses += newAccesses;
          };
        });
  }
}
