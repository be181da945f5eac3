package dev.faultline.models.schemes.avalon;

/**
 * The space and time that a scheme's metadata would take in the paper's implementation (section 7),
 * which has 32-bit words. It does not describe this model's own tables.
 */
final class MetadataCosts {
  static final int WORD_BYTES = 4;

  /** A thread and a clock in a read map, or a variable and a version in a read log. */
  private static final int ENTRY_BYTES = 2 * WORD_BYTES;

  /** Loads and stores of metadata, apart from the same-region test of every access. */
  long plainOperations;

  long atomicOperations;

  private long variables;
  private long dataBytes;
  private long peakDataBytes;
  private long readEntries;
  private long peakBytes;
  private long variablesAtPeak;
  private final int variableBytes;

  MetadataCosts(int wordsPerVariable) {
    variableBytes = wordsPerVariable * WORD_BYTES;
  }

  /** Bytes that nothing has touched before become variables. */
  void touch(Line line, long bytes) {
    long fresh = bytes & ~line.touched;
    if (fresh != 0) {
      long starts = Line.variablesOf(fresh);
      line.touched |= fresh;
      line.variables |= starts;
      variables += Long.bitCount(starts);
      dataBytes += Long.bitCount(fresh);
    }
  }

  void forget(Line line, long bytes) {
    notePeak();
    variables -= Long.bitCount(line.variables & bytes);
    dataBytes -= Long.bitCount(bytes);
  }

  /** Adds an entry for each variable among the bytes, until the reader's region ends. */
  void addReadEntries(RegionThread reader, long bytes) {
    int count = Long.bitCount(Line.variablesOf(bytes));
    reader.readEntries += count;
    readEntries += count;
  }

  void dropReadEntries(RegionThread reader) {
    notePeak();
    readEntries -= reader.readEntries;
    reader.readEntries = 0;
  }

  long variables() {
    return variables;
  }

  long peakBytes() {
    notePeak();
    return peakBytes;
  }

  long variablesAtPeak() {
    notePeak();
    return variablesAtPeak;
  }

  long peakDataBytes() {
    notePeak();
    return peakDataBytes;
  }

  private void notePeak() {
    peakDataBytes = Math.max(peakDataBytes, dataBytes);
    long bytes = variables * variableBytes + readEntries * ENTRY_BYTES;
    if (bytes > peakBytes) {
      peakBytes = bytes;
      variablesAtPeak = variables;
    }
  }
}
