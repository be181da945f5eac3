package dev.faultline.trace.codec;

import dev.faultline.trace.event.Chunk;

/**
 * Decodes what a {@link ChunkEncoder} wrote. Any other bytes either raise {@link
 * MalformedException} or give a well-formed chunk, in bounded time and memory.
 */
public final class ChunkDecoder implements AutoCloseable {
  private static final int MAX_SECTION_BYTES = 16 * RawChunk.MAX_WEIGHT;

  private int[] baseCountOfBlock;

  private final SectionReader baseSections = new SectionReader();
  private final SectionReader sections = new SectionReader();
  private final EventCodec events = new EventCodec();

  /** The number of the last chunk in whose dictionary each block stood. */
  private int[] listedIn;

  private int chunkNumber;

  private final PredictionFollower follower = new PredictionFollower();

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
    int distinct = outline.upTo(blockCount);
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
    try {
      follower.followBlocks();
    } catch (ArrayIndexOutOfBoundsException e) {
      throw new MalformedException("it has an unknown block");
    }
  }

  public void decode(ByteSource in, Chunk into) {
    decode(in, into, false);
  }

  public void decode(ByteSource in, Chunk into, boolean folds) {
    begin(in, into);
    into.reserve(0, into.baseCount, 0, 0);
    try {
      follower.followAll(baseSections.read(in, MAX_SECTION_BYTES), folds);
    } catch (ArrayIndexOutOfBoundsException e) {
      throw new MalformedException("it has too few addresses, or an unknown block");
    }
    MalformedException.unless(!in.hasMore(), "it is too long");
  }

  @Override
  public void close() {
    sections.close();
    baseSections.close();
  }

  private void begin(ByteSource in, Chunk into) {
    decodeOutline(in, into);
    into.reserve(into.blockCount, 0, 0, 0);
    follower.begin(into, baseCountOfBlock, sections.read(in, MAX_SECTION_BYTES));
  }
}
