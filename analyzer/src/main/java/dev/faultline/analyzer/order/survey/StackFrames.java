package dev.faultline.analyzer.order.survey;

import com.carrotsearch.hppc.LongArrayList;
import java.util.BitSet;

/** A thread's live frames, and when each began. They bound the lives of its local variables. */
final class StackFrames {
  private final LongArrayList tops = new LongArrayList();
  private final LongArrayList births = new LongArrayList();
  private final BitSet calledByProgram = new BitSet();

  /** The lowest watched address in this stack, so that most returns need look no further. */
  long lowestWatched = Long.MAX_VALUE;

  void call(long stackPointer, long time, boolean byProgram) {
    unwind(stackPointer);
    calledByProgram.set(tops.size(), byProgram);
    tops.add(stackPointer);
    births.add(time);
  }

  void unwind(long stackPointer) {
    while (!tops.isEmpty() && tops.get(tops.size() - 1) <= stackPointer) {
      tops.removeLast();
      births.removeLast();
    }
  }

  /** Whether the address lies in a frame that the program's own code has made a call from. */
  boolean isProgramsAt(long address) {
    int callee = 0;
    while (callee < tops.size() && tops.get(callee) > address) {
      callee++;
    }
    return callee > 0 && callee < tops.size() && calledByProgram.get(callee);
  }

  long birthOf(long address, long stackBirth) {
    for (int i = tops.size() - 1; i >= 0; i--) {
      if (tops.get(i) > address) {
        return births.get(i);
      }
    }
    return stackBirth;
  }
}
