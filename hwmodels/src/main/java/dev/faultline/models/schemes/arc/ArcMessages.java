package dev.faultline.models.schemes.arc;

import dev.faultline.models.machine.hierarchy.CoherenceTraffic;
import dev.faultline.models.machine.hierarchy.Hierarchy;
import dev.faultline.models.machine.hierarchy.MessageClass;

/** Counts ARC's messages, with the sizes that its authors give them. */
final class ArcMessages {
  static final int VERSION_BYTES = 4;

  private static final int CONTROL = Hierarchy.HEADER_BYTES;
  private static final int HEADER = CoherenceTraffic.DATA_HEADER_BYTES;
  private static final int TAG = 6;

  /** A version below this travels in the header. */
  private static final int SHORT_VERSIONS = 1 << 14;

  private static final int LINES_IN_A_BATCH = 4;
  private static final int BATCH_BYTES = 39;

  /** 48 GB/s at 1.6 GHz. */
  private static final int MEMORY_BYTES_IN_A_CYCLE = 32;

  private final MessageClass versions;
  private final MessageClass evictedBits;
  private final MessageClass lookUps;
  private final MessageClass preCommits;
  private final MessageClass validations;
  private final MessageClass postCommits;
  private final MessageClass signatures;

  private final CoherenceTraffic plain;
  private final int line;
  private final int vector;
  private final int signature;
  private final int linkBytes;

  ArcMessages(ArcDesign design, Hierarchy hierarchy) {
    plain = hierarchy.traffic();
    versions =
        hierarchy.newMessageClass(
            "version", "Versions sent with lines, and asked for by doubtful ones");
    evictedBits =
        hierarchy.newMessageClass(
            "eviction_bits", "Access bits that leave a core before its region ends");
    lookUps =
        hierarchy.newMessageClass("table_lookup_bits", "Bits that the AIM fetches from memory");
    preCommits = hierarchy.newMessageClass("pre_commit", "Tags and write bits of written lines");
    validations =
        hierarchy.newMessageClass(
            "read_validation", "Versions, and on a doubt the bytes, of lines that were read");
    postCommits =
        hierarchy.newMessageClass("post_commit", "Tags of lines that were written after a read");
    signatures = hierarchy.newMessageClass("write_signature", "Write signatures");
    line = design.machine().lineBytes();
    vector = line / Byte.SIZE;
    signature = HEADER + ceiling(design.signatureBits(), Byte.SIZE);
    linkBytes = design.linkBytes();
  }

  /** A doubtful copy sends its version with the request. */
  void miss(boolean wasDoubtful) {
    plain.requests.send(CONTROL);
    plain.data.send(HEADER + line);
    versions.extend(wasDoubtful ? 2 * VERSION_BYTES : VERSION_BYTES);
  }

  void versionConfirmed() {
    versions.send(CONTROL + VERSION_BYTES);
    versions.send(CONTROL);
  }

  void memoryRead() {
    plain.memory.send(CONTROL);
    memoryWrite();
  }

  void memoryWrite() {
    plain.memory.send(HEADER + line);
    versions.extend(VERSION_BYTES);
  }

  void aimMiss(int vectors) {
    lookUps.send(CONTROL);
    lookUps.send((long) vectors * vector);
  }

  void recall() {
    plain.requests.send(CONTROL);
  }

  void writeBack(int bytes) {
    plain.writeBacks.send(HEADER + bytes);
  }

  /** Bits that leave early. Their message has a header of its own unless it also has data. */
  void earlyBits(boolean reads, boolean writes, boolean withData, int version) {
    int bytes = TAG + (reads ? vector : 0) + (writes ? vector : 0);
    bytes += reads && version >= SHORT_VERSIONS ? VERSION_BYTES : 0;
    evictedBits.send(bytes + (withData ? 0 : HEADER));
  }

  /** The shared cache returns the bytes that were read. */
  void valuesRead(int bytes) {
    validations.send(CONTROL + bytes);
  }

  /** The shared cache asks for a line's read bits, and gets them. */
  void readBitsAskedFor() {
    validations.send(CONTROL);
    validations.send(HEADER + vector);
  }

  void signature() {
    signatures.send(signature);
  }

  // The three phases of a commit stream their messages, and give the cycles that this takes.

  int preCommit(int lines, int linesInMemory) {
    return stream(preCommits, lines * (TAG + vector), linesInMemory * (TAG + vector));
  }

  int validation(int lines, int linesInMemory) {
    int batches = ceiling(lines, LINES_IN_A_BATCH);
    validations.send(batches, BATCH_BYTES);
    return batches * ceiling(BATCH_BYTES, linkBytes)
        + ceiling(linesInMemory * (HEADER + TAG + VERSION_BYTES), MEMORY_BYTES_IN_A_CYCLE);
  }

  /** The dirty bytes are counted as write-backs. */
  int postCommit(int linesWrittenAfterRead, int dirtyBytes) {
    return stream(postCommits, linesWrittenAfterRead * TAG, 0) + ceiling(dirtyBytes, linkBytes);
  }

  private int stream(MessageClass phase, int bytes, int bytesToMemory) {
    phase.send(bytes > 0 ? 1 : 0, bytes);
    return ceiling(bytes, linkBytes) + ceiling(bytesToMemory, MEMORY_BYTES_IN_A_CYCLE);
  }

  private static int ceiling(int dividend, int divisor) {
    return (dividend + divisor - 1) / divisor;
  }
}
