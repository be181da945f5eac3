package dev.faultline.analyzer.order.walk;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A place in one thread's stream. It decodes a chunk's blocks only when someone asks for them. */
public final class Cursor {
  public final int thread;
  public Chunk chunk = new Chunk();

  /** The next block and the next event, as indexes into the chunk. */
  public int block;

  public int event;

  /** The features of all blocks in the chunk. */
  public int features;

  private final ProcessTrace.ChunkReader reader;
  private final BlockTable table;

  private final @Nullable ReadAhead readAhead;
  private @Nullable CompletableFuture<Chunk> upcoming;
  private Chunk spare = new Chunk();
  private int chunkCount;
  private int chunkIndex = -1;

  /** Whether it has no chunk in hand. */
  private boolean isStarved = true;

  private long earlierBlocks;
  private boolean hasBlocks;
  private boolean hasBases;
  private boolean neededBases;

  /** For each block of the chunk, the index of its first base. */
  private int[] firstBases = new int[0];

  Cursor(
      int thread,
      ProcessTrace.ChunkReader reader,
      @Nullable ReadAhead readAhead,
      BlockTable table) {
    this.readAhead = readAhead;
    this.thread = thread;

    this.reader = reader;
    this.table = table;
  }

  /** The stream has this many chunks by now. Returns whether the cursor was waiting for them. */
  boolean growTo(int chunks) {
    chunkCount = chunks;
    return isStarved && chunkIndex + 1 < chunks;
  }

  boolean hasBegun() {
    return chunkIndex >= 0;
  }

  /** Moves to the next chunk; false at the end of the stream. */
  boolean nextChunk() {
    earlierBlocks += chunk.blockCount;
    block = 0;
    event = 0;

    features = 0;

    hasBlocks = false;
    hasBases = false;
    isStarved = chunkIndex + 1 >= chunkCount;
    if (isStarved) {
      // A trace may have tens of thousands of threads, of which few are alive.
      if (chunk.eventCount > 0 && chunk.eventTypes[chunk.eventCount - 1] == EventType.EXIT) {
        chunk = new Chunk();
        spare = new Chunk();
        firstBases = new int[0];
      }
      chunk.clear();
      return false;
    }
    chunkIndex++;
    // A chunk whose addresses matter is mostly followed by another.
    if (!takeUpcoming()) {
      if (neededBases) {
        firstBaseOf(0);
      } else {
        reader.readOutline(thread, chunkIndex, chunk);
      }
    }
    neededBases = false;
    for (int i = 0; i < chunk.distinctBlockCount; i++) {
      features |= table.features[chunk.distinctBlocks[i]];
    }
    return true;
  }

  public boolean isAtEnd() {
    return isStarved && chunkIndex + 1 >= chunkCount;
  }

  /** How many blocks the thread has run. */
  public long blocksRun() {
    return earlierBlocks + block;
  }

  public EventType eventType() {
    return chunk.eventTypes[event];
  }

  public long argument(int index) {
    return chunk.argument(event, index);
  }

  /**
   * The first place from {@code from} on whose block has one of these features, or else the end.
   */
  public int skip(int from, int end, int wanted) {
    if ((features & wanted) == 0) {
      return end;
    }
    decodeBlocks();
    int[] blocks = chunk.blocks;
    int[] ofBlock = table.features;
    int place = from;
    while (place < end && (ofBlock[blocks[place]] & wanted) == 0) {
      place++;
    }
    return place;
  }

  /** Decodes the chunk, and returns the index of a block's first base. */
  public int firstBaseOf(int place) {
    if (!hasBases) {
      reader.read(thread, chunkIndex, chunk);
      gotBases();
    }
    neededBases = true;
    return firstBases[place];
  }

  /** The latest block, or -1 if there is none. */
  public int lastBlock() {
    return latest(false);
  }

  public boolean isInLoader() {
    int latest = lastBlock();
    return latest < 0 || table.owner[latest] == Owner.LOADER;
  }

  /** Whose code led here. The loader is passed over, since it binds calls lazily for others. */
  public Owner caller() {
    int latest = latest(true);
    return latest < 0 ? Owner.LOADER : table.owner[latest];
  }

  /** The block that {@link #caller} goes by, or -1. */
  public int callingBlock() {
    return latest(true);
  }

  private int latest(boolean skipLoader) {
    decodeBlocks();
    Chunk searched = chunk;
    int end = block;
    for (int index = isStarved ? chunkIndex + 1 : chunkIndex; ; ) {
      for (int i = end - 1; i >= 0; i--) {
        if (!skipLoader || table.owner[searched.blocks[i]] != Owner.LOADER) {
          return searched.blocks[i];
        }
      }
      if (--index < 0) {
        return -1;
      }
      searched = new Chunk();
      reader.readBlocks(thread, index, searched);
      end = searched.blockCount;
    }
  }

  private boolean takeUpcoming() {
    if (upcoming == null) {
      return false;
    }
    // After a failure the walk reads for itself, and so fails only where it would have anyway.
    Chunk decoded = upcoming.exceptionally(failure -> null).join();
    upcoming = null;
    if (decoded != null) {
      spare = chunk;
      chunk = decoded;
      gotBases();
    }
    return decoded != null;
  }

  private void gotBases() {
    chunk.reserve(0, chunk.baseCount + 1, 0, 0);
    hasBlocks = true;
    hasBases = true;
    if (firstBases.length <= chunk.blockCount) {
      firstBases = new int[chunk.blocks.length + 1];
    }
    int[] baseCount = table.baseCount;
    int[] blocks = chunk.blocks;
    int[] firsts = firstBases;
    int base = 0;
    for (int i = 0, count = chunk.blockCount; i < count; i++) {
      base += baseCount[blocks[i]];
      firsts[i + 1] = base;
    }
    if (readAhead != null && chunkIndex + 1 < chunkCount) {
      upcoming = readAhead.read(thread, chunkIndex + 1, spare);
    }
  }

  private void decodeBlocks() {
    if (!hasBlocks && !isStarved) {
      reader.readBlocks(thread, chunkIndex, chunk);
      hasBlocks = true;
    }
  }
}
