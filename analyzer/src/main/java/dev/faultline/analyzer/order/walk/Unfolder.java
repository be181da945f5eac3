package dev.faultline.analyzer.order.walk;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.Runs;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** Works out the bases of a folded stretch from its runs. Those of one base lie in their order. */
final class Unfolder {
  private static final int NONE = -1;

  // The words of a slot, which stands for one base of one block.
  private static final int ADDRESS = 0;
  private static final int STRIDE = 1;
  private static final int LEFT = 2;
  private static final int NEXT_RUN = 3;
  private static final int WORDS = 4;

  /** The scratch space of {@link Cursor#distinctRuns}. */
  final Runs distinct = new Runs();

  private final BlockTable table;

  /** By block: its first slot, if it is wanted. */
  private int[] slotOf = new int[0];

  private long[] slots = new long[0];

  /** By run: the next one of its slot. */
  private int[] nextRuns = new int[0];

  Unfolder(BlockTable table) {
    this.table = table;
  }

  /** Gives the stretch its bases, where they belong. */
  void unfold(Chunk chunk, int stretch) {
    link(chunk, stretch, block -> true);
    int base = chunk.firstBases[stretch];
    for (int place = chunk.startOf(stretch), end = chunk.endOf(stretch); place < end; place++) {
      base = takeBases(chunk.runs.words, chunk.blocks[place], chunk.bases, base);
    }
  }

  /** Appends some of its blocks to another chunk, and returns the instructions of the rest. */
  long pick(Chunk chunk, int stretch, IntPredicate wanted, Chunk into) {
    long passedOver = link(chunk, stretch, wanted);
    int start = chunk.startOf(stretch);
    int end = chunk.endOf(stretch);
    int bases = chunk.firstBases[stretch + 1] - chunk.firstBases[stretch];
    into.reserve(into.blockCount + end - start, into.baseCount + bases + 1, 0, 0);
    int[] blocks = chunk.blocks;
    int[] firstSlots = slotOf;
    for (int place = start; place < end; place++) {
      while (place < end - 1 && firstSlots[blocks[place]] == NONE) {
        place++;
      }
      if (firstSlots[blocks[place]] != NONE) {
        into.blocks[into.blockCount++] = blocks[place];
        into.baseCount = takeBases(chunk.runs.words, blocks[place], into.bases, into.baseCount);
      }
    }
    return passedOver;
  }

  /** Chains the runs of each wanted slot, and returns the instructions of the other blocks. */
  private long link(Chunk chunk, int stretch, IntPredicate wanted) {
    long[] runs = chunk.runs.words;
    int from = chunk.firstRuns[stretch];
    int to = chunk.firstRuns[stretch + 1];
    slotOf = slotOf.length < table.baseCount.length ? new int[2 * table.baseCount.length] : slotOf;
    nextRuns = nextRuns.length < to ? new int[runs.length] : nextRuns;
    long passedOver = 0;
    int used = 0;
    for (int run = from; run < to; run += Runs.WORDS) {
      long head = runs[run + Runs.HEAD];
      int block = Runs.block(head);
      if (Runs.base(head) == Runs.NO_BASE && wanted.test(block)) {
        slotOf[block] = used;
        used += WORDS * table.baseCount[block];
      } else if (Runs.base(head) == Runs.NO_BASE) {
        slotOf[block] = NONE;
        passedOver += (long) Runs.count(head) * table.instructionCount[block];
      }
    }
    slots = slots.length < used ? new long[2 * used] : slots;
    Arrays.fill(slots, 0, used, 0);
    for (int run = to - Runs.WORDS; run >= from; run -= Runs.WORDS) {
      long head = runs[run + Runs.HEAD];
      if (Runs.base(head) != Runs.NO_BASE && slotOf[Runs.block(head)] != NONE) {
        int slot = slotOf[Runs.block(head)] + WORDS * Runs.base(head);
        nextRuns[run] = (int) slots[slot + NEXT_RUN];
        slots[slot + NEXT_RUN] = run;
      }
    }
    return passedOver;
  }

  /** Stores the bases of a block's next execution, and returns the index after them. */
  private int takeBases(long[] runs, int block, long[] bases, int first) {
    long[] all = slots;
    int end = first + table.baseCount[block];
    for (int base = first, slot = slotOf[block]; base < end; base++, slot += WORDS) {
      if (all[slot + LEFT]-- == 0) {
        int run = (int) all[slot + NEXT_RUN];
        all[slot + ADDRESS] = runs[run + Runs.ADDRESS];
        all[slot + STRIDE] = runs[run + Runs.STRIDE];
        all[slot + LEFT] = Runs.count(runs[run + Runs.HEAD]) - 1L;
        all[slot + NEXT_RUN] = nextRuns[run];
      }
      bases[base] = all[slot + ADDRESS];
      all[slot + ADDRESS] += all[slot + STRIDE];
    }
    return end;
  }
}
