package dev.faultline.analyzer.order.walk;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Runs;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** A place in one thread's stream. It decodes a chunk's blocks only when someone asks for them. */
public final class Cursor {
  private enum Depth {
    OUTLINE,
    BLOCKS,
    BASES
  }

  private static final int PAUSE_IN_FOLDING = 4;
  private static final int RECENT_BLOCKS = 3;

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
  private Depth decoded = Depth.OUTLINE;
  private Depth needed = Depth.OUTLINE;

  /** Null unless long stretches are to be folded. */
  private final @Nullable Unfolder unfolder;

  /** Chunks to leave unfolded, since an earlier one was mostly folded in vain. */
  private int unfoldedChunks;

  private int unfoldedBlocks;

  /** The latest stretch that is known to have its bases. */
  private int unfoldedStretch;

  /** A block of that stretch, and the index of its first base. */
  private int knownPlace;

  private int knownBase;

  Cursor(
      int thread,
      ProcessTrace.ChunkReader reader,
      @Nullable ReadAhead readAhead,
      BlockTable table,
      @Nullable Unfolder unfolder) {
    this.unfolder = unfolder;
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
    unfoldedChunks =
        4 * unfoldedBlocks > 3 * chunk.blockCount
            ? PAUSE_IN_FOLDING
            : Math.max(0, unfoldedChunks - 1);
    unfoldedBlocks = 0;
    unfoldedStretch = -1;
    block = 0;
    event = 0;

    features = 0;

    decoded = Depth.OUTLINE;

    isStarved = chunkIndex + 1 >= chunkCount;
    if (isStarved) {
      // A trace may have tens of thousands of threads, of which few are alive.
      if (chunk.eventCount > 0 && chunk.eventTypes[chunk.eventCount - 1] == EventType.EXIT) {
        chunk = new Chunk();
        spare = new Chunk();
      }
      chunk.clear();
      return false;
    }
    chunkIndex++;
    // Mostly a chunk is needed as deeply as the one before.
    if (!takeUpcoming()) {
      decode(needed);
    }
    needed = Depth.OUTLINE;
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

  /** The {@link Moment} before its next block. */
  public long moment() {
    return Moment.of(thread, chunkIndex, block);
  }

  /** A number for the latest few blocks. It mostly tells one call site from another. */
  public long recentCode() {
    need(Depth.BLOCKS);
    long code = 0;
    for (int place = block - 1, left = RECENT_BLOCKS; place >= 0 && left > 0; place--) {
      int id = chunk.blocks[place];
      if (table.owner[id] != Owner.LOADER) {
        code = code * 1_000_003 + id;
        left--;
      }
    }
    return code;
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
    need(Depth.BLOCKS);
    int[] blocks = chunk.blocks;
    int[] ofBlock = table.features;
    int place = from;
    while (place < end && (ofBlock[blocks[place]] & wanted) == 0) {
      place++;
    }
    return place;
  }

  /** Decodes the chunk, and says whether the stretch before the next event has runs for bases. */
  public boolean isFolded() {
    need(Depth.BASES);
    return chunk.firstRuns[event] != chunk.firstRuns[event + 1] && unfoldedStretch != event;
  }

  /** Whether it folds the chunks that it decodes now. */
  public boolean folds() {
    return unfolder != null && unfoldedChunks == 0;
  }

  /** This folded stretch's runs with few repeats. They are good until any cursor is asked again. */
  public Runs distinctRuns() {
    Runs distinct = Objects.requireNonNull(unfolder).distinct;
    distinct.setToDistinct(chunk.runs, chunk.firstRuns[event], chunk.firstRuns[event + 1]);
    return distinct;
  }

  /** Makes sure that this stretch has its bases. */
  public void unfold() {
    if (unfoldedStretch != event) {
      unfoldNow();
    }
  }

  /** Appends some blocks of this folded stretch to a chunk. Returns the others' instructions. */
  public long pickBlocks(IntPredicate wanted, Chunk into) {
    return Objects.requireNonNull(unfolder).pick(chunk, event, wanted, into);
  }

  /** The index of the first base of a block in this stretch. Places must not go down. */
  public int firstBaseOf(int place) {
    unfold();
    int base = knownBase;
    for (int at = knownPlace; at < place; at++) {
      base += table.baseCount[chunk.blocks[at]];
    }
    knownPlace = place;
    knownBase = base;
    return base;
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

  private void unfoldNow() {
    knownPlace = chunk.startOf(event);
    if (isFolded()) {
      Objects.requireNonNull(unfolder).unfold(chunk, event);
      unfoldedBlocks += chunk.endOf(event) - knownPlace;
    }
    knownBase = chunk.firstBases[event];
    unfoldedStretch = event;
  }

  private int latest(boolean skipLoader) {
    need(Depth.BLOCKS);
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
    Chunk ahead = upcoming.exceptionally(failure -> null).join();
    upcoming = null;
    if (ahead != null) {
      spare = chunk;
      chunk = ahead;
      gotBases();
    }
    return ahead != null;
  }

  private void gotBases() {
    chunk.reserve(0, chunk.baseCount + 1, 0, 0);
    decoded = Depth.BASES;
    if (readAhead != null && chunkIndex + 1 < chunkCount) {
      upcoming = readAhead.read(thread, chunkIndex + 1, spare, folds());
    }
  }

  private void need(Depth depth) {
    if (needed != depth && needed != Depth.BASES && !isStarved) {
      needed = depth;
      if (decoded != depth && decoded != Depth.BASES) {
        decode(depth);
      }
    }
  }

  private void decode(Depth depth) {
    decoded = depth;
    switch (depth) {
      case OUTLINE -> reader.readOutline(thread, chunkIndex, chunk);
      case BLOCKS -> reader.readBlocks(thread, chunkIndex, chunk);
      case BASES -> {
        reader.read(thread, chunkIndex, chunk, folds());
        gotBases();
      }
    }
  }
}
