package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.Chunk;
import java.util.Arrays;

/** A part of the recorded order: the blocks of all threads in one row, and the steps among them. */
final class WalkBatch {
  /** Stands for a step that only says whose blocks come next. */
  static final Step NEXT_THREAD = Step.TURN;

  /** Stands for one that says, by 1 or 0, whether the accesses from here on are of no use. */
  static final Step SERIAL_START = Step.MARK;

  // The words of a step. Its arguments come first.
  static final int THREAD = Argument.SLOTS;
  static final int POSITION = THREAD + 1;
  static final int KIND = POSITION + 1;
  static final int WORDS = KIND + 1;

  private static final int FULL_BLOCKS = 1 << 13;
  private static final int FULL_STEPS = 1 << 11;

  final Chunk chunk = new Chunk();
  long[] steps = new long[2 * FULL_STEPS * WORDS];
  int stepWords;

  boolean isFull() {
    return chunk.blockCount >= FULL_BLOCKS || stepWords >= FULL_STEPS * WORDS;
  }

  void clear() {
    chunk.clear();
    stepWords = 0;
  }

  /** Copies a cursor's blocks up to {@code end}. */
  void addBlocks(Cursor cursor, int end) {
    int firstBase = cursor.firstBaseOf(cursor.block);
    int bases = cursor.firstBaseOf(end) - firstBase;
    int blocks = end - cursor.block;
    chunk.reserve(chunk.blockCount + blocks, chunk.baseCount + bases + 1, 0, 0);
    System.arraycopy(cursor.chunk.blocks, cursor.block, chunk.blocks, chunk.blockCount, blocks);
    System.arraycopy(cursor.chunk.bases, firstBase, chunk.bases, chunk.baseCount, bases);
    chunk.blockCount += blocks;
    chunk.baseCount += bases;
  }

  @SuppressWarnings("EnumOrdinal") // The number never outlives this process.
  void addStep(int thread, long position, Step step, long first, long second, long third) {
    if (stepWords == steps.length) {
      steps = Arrays.copyOf(steps, 2 * stepWords);
    }
    long[] words = steps;
    int at = stepWords;
    words[at] = first;
    words[at + 1] = second;
    words[at + 2] = third;
    words[at + THREAD] = thread;
    words[at + POSITION] = position;
    words[at + KIND] = step.ordinal();
    stepWords = at + WORDS;
  }
}
