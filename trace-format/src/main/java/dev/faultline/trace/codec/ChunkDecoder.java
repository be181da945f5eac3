package dev.faultline.trace.codec;

import dev.faultline.trace.event.Chunk;
import java.util.Arrays;

/**
 * Decodes what a {@link ChunkEncoder} wrote. Any other bytes either raise {@link
 * MalformedException} or give a well-formed chunk, in bounded time and memory.
 */
public final class ChunkDecoder implements AutoCloseable {
  private static final int MAX_SECTION_BYTES = 16 * RawChunk.MAX_WEIGHT;

  private static final int NEVER = -1;

  // The words of an entry. Each slot has two: its last address and its last stride.
  private static final int NEXT_ENTRY = 0;
  private static final int BLOCK_AND_END = 1;
  private static final int FORMER_NEXT_ENTRY = 2;
  private static final int SLOTS = 3;

  private int[] baseCountOfBlock;

  private final SectionReader baseSections = new SectionReader();
  private final SectionReader sections = new SectionReader();
  private final EventCodec events = new EventCodec();

  /** The number of the last chunk in whose dictionary each block stood. */
  private int[] listedIn;

  private int chunkNumber;

  /** An entry for the start, one for each local block, and one that a wrong prediction ends in. */
  private long[] entries = new long[0];

  private int[] entryOf = new int[0];
  private int distinct;

  private ByteSource blockMisses = new ByteSource(new byte[0]);
  private ByteSource baseMisses = blockMisses;
  private int nextBlockMiss;
  private int nextBaseMiss;
  private int nextStrideCode;
  private long lastStride;
  private long strideBeforeThat;

  public ChunkDecoder(int[] baseCountOfBlock) {

    this.baseCountOfBlock = baseCountOfBlock;
    listedIn = new int[baseCountOfBlock.length];
  }

  /** Takes the blocks of a program that has grown. */
  public void knowBlocks(int[] baseCounts) {
    baseCountOfBlock = baseCounts;
    listedIn = new int[baseCounts.length];
  }

  public void decodeOutline(ByteSource in, Chunk into) {
    into.clear();
    ByteSource outline = sections.read(in, MAX_SECTION_BYTES);
    int blockCount = outline.upTo(RawChunk.MAX_WEIGHT);
    int baseCount = outline.upTo(RawChunk.MAX_WEIGHT - blockCount);
    distinct = outline.upTo(blockCount);
    into.reserve(0, 0, distinct, 0);
    chunkNumber++;
    long block = 0;
    for (int i = 0; i < distinct; i++) {
      block += outline.signed();
      MalformedException.unless(
          block >= 0 && block < listedIn.length && listedIn[(int) block] != chunkNumber,
          "its dictionary names an unknown block");
      listedIn[(int) block] = chunkNumber;
      into.distinctBlocks[i] = (int) block;
    }
    into.blockCount = blockCount;
    into.baseCount = baseCount;
    into.distinctBlockCount = distinct;
    events.decode(outline, into);
    MalformedException.unless(!outline.hasMore(), "its outline is too long");
  }

  /** Decodes all but the bases. */
  public void decodeBlocks(ByteSource in, Chunk into) {
    begin(in, into);
    findBlockMiss(0);
    try {
      followSuccessors(into.blocks, into.blockCount);
    } catch (ArrayIndexOutOfBoundsException e) {
      throw new MalformedException("it has an unknown block");
    }
  }

  public void decode(ByteSource in, Chunk into) {
    begin(in, into);
    into.reserve(0, into.baseCount, 0, 0);
    baseMisses = baseSections.read(in, MAX_SECTION_BYTES);

    findBlockMiss(0);
    findBaseMiss(0);
    try {
      int bases = expand(into.blocks, into.bases, into.blockCount);
      MalformedException.unless(bases == into.baseCount, "its blocks and addresses disagree");
    } catch (ArrayIndexOutOfBoundsException e) {
      throw new MalformedException("it has too few addresses, or an unknown block");
    }
    MalformedException.unless(
        nextBlockMiss == NEVER && nextBaseMiss == NEVER && !in.hasMore(), "it is too long");
  }

  @Override
  public void close() {
    sections.close();
    baseSections.close();
  }

  private void begin(ByteSource in, Chunk into) {
    decodeOutline(in, into);
    into.reserve(into.blockCount, 0, 0, 0);
    prepare(into);
    blockMisses = sections.read(in, MAX_SECTION_BYTES);
  }

  private void followSuccessors(int[] blocks, int blockCount) {
    int entry = 0;
    for (int at = 0; at < blockCount; at++) {
      if (at == nextBlockMiss) {
        correctSuccessor(entry, at);
      }
      entry = (int) entries[entry + NEXT_ENTRY];
      blocks[at] = (int) (entries[entry + BLOCK_AND_END] >>> 32);
    }
    checkKnown(entry);
  }

  private void prepare(Chunk chunk) {
    int slots = 0;
    for (int i = 0; i < distinct; i++) {
      slots += baseCountOfBlock[chunk.distinctBlocks[i]];
    }
    MalformedException.unless(slots <= chunk.baseCount, "it has too few addresses");
    int words = SLOTS * (distinct + 2) + 2 * slots;
    if (entries.length < words) {
      entries = new long[2 * words];
      entryOf = new int[entries.length / SLOTS];
    }
    Arrays.fill(entries, 0, words, 0);
    int entry = SLOTS;
    entries[NEXT_ENTRY] = entry;
    for (int local = 1; local <= distinct; local++) {
      int block = chunk.distinctBlocks[local - 1];
      int end = entry + SLOTS + 2 * baseCountOfBlock[block];
      entryOf[local] = entry;
      entries[entry + NEXT_ENTRY] = end;
      entries[entry + BLOCK_AND_END] = ((long) block << 32) | end;
      entry = end;
    }
    // Whatever follows this entry is out of bounds.
    entries[entry + NEXT_ENTRY] = Integer.MIN_VALUE;
    entries[entry + FORMER_NEXT_ENTRY] = NEVER;
    entries[entry + BLOCK_AND_END] = (long) entry + SLOTS;
    lastStride = 0;
    strideBeforeThat = 0;
  }

  /** Returns the number of bases. */
  private int expand(int[] blocks, long[] bases, int blockCount) {
    long[] entries = this.entries;
    int blockMiss = nextBlockMiss;
    int baseMiss = nextBaseMiss;
    int entry = 0;
    int base = 0;
    for (int at = 0; at < blockCount; at++) {
      if (at == blockMiss) {
        blockMiss = correctSuccessor(entry, at);
      }
      entry = (int) entries[entry + NEXT_ENTRY];
      long blockAndEnd = entries[entry + BLOCK_AND_END];
      blocks[at] = (int) (blockAndEnd >>> 32);
      for (int slot = entry + SLOTS; slot != (int) blockAndEnd; slot += 2, base++) {
        if (base == baseMiss) {
          baseMiss = correctStride(slot, base);
        }
        bases[base] = entries[slot] += entries[slot + 1];
      }
    }
    checkKnown(entry);
    return base;
  }

  private void checkKnown(int entry) {
    MalformedException.unless(entries[entry + FORMER_NEXT_ENTRY] != NEVER, "a block is unknown");
  }

  private int correctSuccessor(int entry, int position) {
    checkKnown(entry);
    int code = blockMisses.upTo(distinct);
    long next =
        code == ChunkEncoder.FORMER_SUCCESSOR ? entries[entry + FORMER_NEXT_ENTRY] : entryOf[code];
    MalformedException.unless(next > 0, "a block is unknown");
    entries[entry + FORMER_NEXT_ENTRY] = entries[entry + NEXT_ENTRY];
    entries[entry + NEXT_ENTRY] = next;
    return findBlockMiss(position + 1);
  }

  private int findBlockMiss(int from) {
    nextBlockMiss = blockMisses.hasMore() ? from + blockMisses.upTo(RawChunk.MAX_WEIGHT) : NEVER;
    return nextBlockMiss;
  }

  private int correctStride(int slot, int position) {
    if (nextStrideCode == ChunkEncoder.NEW_STRIDE) {
      strideBeforeThat = lastStride;
      lastStride = baseMisses.signed();
    }
    long stride = nextStrideCode == ChunkEncoder.STRIDE_BEFORE_THAT ? strideBeforeThat : lastStride;
    entries[slot + 1] = nextStrideCode == ChunkEncoder.ZERO_STRIDE ? 0 : stride;
    return findBaseMiss(position + 1);
  }

  private int findBaseMiss(int from) {
    nextBaseMiss = NEVER;
    if (baseMisses.hasMore()) {
      int miss = baseMisses.upTo(RawChunk.MAX_WEIGHT << ChunkEncoder.STRIDE_CODE_BITS);
      nextStrideCode = miss & ((1 << ChunkEncoder.STRIDE_CODE_BITS) - 1);
      nextBaseMiss = from + (miss >> ChunkEncoder.STRIDE_CODE_BITS);
    }
    return nextBaseMiss;
  }
}
