package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.order.walk.Cursor;
import dev.faultline.analyzer.plan.Argument;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.Runs;
import java.util.Arrays;

/** A part of the recorded order: the blocks of all threads in one row, and the steps among them. */
final class WalkBatch {
  // The kinds that are no Step. The first only says whose blocks come next, and in which state.
  static final int NO_STEP = -1;

  /** A folded stretch. The input that wrote it knows its arguments. */
  static final int FOLDED = -2;

  // The state of a step's thread, from that step on.
  static final int HOLDS_LOCK = 1;
  static final int ACCESSES_ARE_USELESS = 2;

  // The words of a step, which crosses between cores: its arguments, and a head with all the rest.
  static final int HEAD = Argument.SLOTS;
  static final int WORDS = HEAD + 1;

  // The fields of a head, from the lowest: the state, the kind, the thread and the position.
  private static final int KIND_SHIFT = 2;
  private static final int THREAD_SHIFT = 8;
  private static final int POSITION_SHIFT = 32;

  private static final int FULL_BLOCKS = 1 << 13;
  private static final int FULL_STEPS = 1 << 11;

  final Chunk chunk = new Chunk();
  long[] steps = new long[2 * FULL_STEPS * WORDS];
  int stepWords;

  boolean isFull() {
    return chunk.blockCount >= FULL_BLOCKS
        || stepWords >= FULL_STEPS * WORDS
        || chunk.runs.size >= FULL_BLOCKS * Runs.WORDS;
  }

  /** The position after its blocks. */
  long end() {
    return Step.position(chunk.blockCount, 0);
  }

  void clear() {
    chunk.clear();
    stepWords = 0;
  }

  /** Copies a cursor's stretch, which is decoded. */
  void addBlocks(Cursor cursor) {
    int firstBase = cursor.chunk.firstBases[cursor.event];
    int bases = cursor.chunk.firstBases[cursor.event + 1] - firstBase;
    int blocks = cursor.chunk.endOf(cursor.event) - cursor.block;
    chunk.reserve(chunk.blockCount + blocks, chunk.baseCount + bases + 1, 0, 0);
    System.arraycopy(cursor.chunk.blocks, cursor.block, chunk.blocks, chunk.blockCount, blocks);
    System.arraycopy(cursor.chunk.bases, firstBase, chunk.bases, chunk.baseCount, bases);
    chunk.blockCount += blocks;
    chunk.baseCount += bases;
  }

  void addStep(
      int thread, int state, long position, int kind, long first, long second, long third) {
    if (stepWords == steps.length) {
      steps = Arrays.copyOf(steps, 2 * stepWords);
    }
    long[] words = steps;
    int at = stepWords;
    words[at] = first;
    words[at + 1] = second;
    words[at + 2] = third;
    words[at + HEAD] =
        (position << POSITION_SHIFT)
            | ((long) thread << THREAD_SHIFT)
            | ((long) (kind - FOLDED) << KIND_SHIFT)
            | state;
    stepWords = at + WORDS;
  }

  static long position(long head) {
    return head >>> POSITION_SHIFT;
  }

  static int thread(long head) {
    return (int) head >>> THREAD_SHIFT;
  }

  static int kind(long head) {
    return (((int) head & ((1 << THREAD_SHIFT) - 1)) >>> KIND_SHIFT) + FOLDED;
  }
}
