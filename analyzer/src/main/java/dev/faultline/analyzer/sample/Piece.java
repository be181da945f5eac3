package dev.faultline.analyzer.sample;

import com.carrotsearch.hppc.IntLongHashMap;
import com.carrotsearch.hppc.cursors.IntLongCursor;
import dev.faultline.analyzer.replay.Cut;

/** The run between two cuts. */
final class Piece {
  /** Instructions fall into so many classes by their numbers. */
  static final int CODE_CLASSES = 32;

  private static final int NEIGHBOURS_SHIFT = 4;
  private static final int MIXER = 0x9e3779b9;

  /** Its replay begins here, and is counted from {@link #start} on. */
  final Boundary leadIn;

  final Cut start;

  final Counts counts = new Counts();

  /** Its part of the {@link CodeProfile}. */
  IntLongHashMap code = new IntLongHashMap();

  Piece(Boundary leadIn, Cut start) {
    this.leadIn = leadIn;
    this.start = start;
  }

  /** Instructions are numbered as they first ran, so those of one loop mostly share a class. */
  long[] instructionsByClass() {
    long[] classes = new long[CODE_CLASSES];
    for (IntLongCursor entry : code) {
      classes[(((entry.key >>> NEIGHBOURS_SHIFT) * MIXER) >>> Short.SIZE) % CODE_CLASSES] +=
          entry.value;
    }
    return classes;
  }
}
