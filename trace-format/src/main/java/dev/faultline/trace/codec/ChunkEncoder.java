package dev.faultline.trace.codec;

/**
 * Encodes chunks, each with no reference to any other. docs/trace-format.md gives the layout.
 *
 * <p>A block is predicted to have the successor that it had last time, and each of its bases (a
 * slot) to move by the stride that it moved last time. Only the misses are stored.
 */
public final class ChunkEncoder implements AutoCloseable {

  private static final int ZSTD_LEVEL = 3;

  private final Predictor predictor = new Predictor();
  private final SectionWriter sections = new SectionWriter(ZSTD_LEVEL);
  private final SectionWriter baseSections = new SectionWriter(ZSTD_LEVEL);
  private final EventCodec events = new EventCodec();
  private final ByteSink section = new ByteSink();
  private final ByteSink out = new ByteSink();

  public byte[] encode(RawChunk raw) {
    predictor.predict(raw);
    out.clear();
    writeOutline(raw);
    section.clear();
    predictor.blockMisses.writeSuccessors(section);
    sections.write(section, out);
    section.clear();
    predictor.baseMisses.writeStrides(section);
    baseSections.writeQuicklyIfNoise(section, out);
    return out.toArray();
  }

  /** Sums a weight over the blocks that the last chunk executed. */
  public long total(int[] weightOfBlock) {
    long total = 0;
    for (int i = 0; i < predictor.distinct; i++) {
      total += predictor.executions(i) * weightOfBlock[predictor.dictionary[i]];
    }
    return total;
  }

  /** How many of the last chunk's accesses were masked, and so did not happen. */
  public int maskedAccesses() {
    return predictor.zeroBases;
  }

  @Override
  public void close() {

    sections.close();
    baseSections.close();
  }

  private void writeOutline(RawChunk raw) {
    section.clear();
    section.number(predictor.blockCount);
    section.number(raw.wordCount - predictor.blockCount);
    section.number(predictor.distinct);
    for (int i = 0; i < predictor.distinct; i++) {
      section.signed(predictor.dictionary[i] - (i == 0 ? 0 : predictor.dictionary[i - 1]));
    }
    events.encode(raw.events, predictor.eventPositions, section);
    sections.write(section, out);
  }
}
