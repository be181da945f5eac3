package dev.faultline.analyzer.dataflow;

/**
 * The issue slots that one thread loses to arithmetic and branches. To time every instruction would
 * cost as much as the rest of a replay. So the {@link ReferenceCore} runs only the start of the
 * thread and then regular samples, and in between each block loses its mean.
 */
final class LostSlots {
  // In blocks. The period is prime, to keep out of step with loops.
  private static final int FIRST_SAMPLE = 4096;
  private static final int SAMPLE = 512;
  private static final int PERIOD = 8191;

  /** The instructions that fill the window again, and so are not measured. */
  private static final int WARM_UP = 2 * ReferenceCore.WINDOW;

  /** Blocks with the same low bits share a mean. */
  private static final int MEANS = 1 << 12;

  /** A mean follows about this many of the latest runs. */
  private static final int MEMORY = 256;

  /** Means count slots in fixed point. */
  private static final int FRACTION_BITS = 16;

  /** The addresses of the current block's accesses, by the low bits of their places. */
  final long[] addresses = new long[Long.SIZE];

  private final ReferenceCore core = new ReferenceCore();
  private final long[] means = new long[MEANS];
  private final short[] runs = new short[MEANS];
  private int blocksToSkip;
  private int blocksToSample = FIRST_SAMPLE;
  private int warmUpLeft;
  private long owed;

  void run(int block, BlockFlow flow) {
    if (blocksToSkip > 0) {
      blocksToSkip--;
      owed += means[block & (MEANS - 1)];
    } else {
      sample(block & (MEANS - 1), flow);
    }
  }

  /** The whole slots that were lost since the last call. */
  int take() {
    int whole = (int) (owed >> FRACTION_BITS);
    owed &= (1 << FRACTION_BITS) - 1;
    return whole;
  }

  private void sample(int index, BlockFlow flow) {
    long lost = (long) core.run(flow, addresses) << FRACTION_BITS;
    if (warmUpLeft > 0) {
      warmUpLeft -= flow.operations().length;
      owed += means[index];
      return;
    }
    owed += lost;
    runs[index] = (short) Math.min(MEMORY, runs[index] + 1);
    means[index] += (lost - means[index]) / runs[index];
    if (--blocksToSample == 0) {
      core.skip();
      blocksToSkip = PERIOD - SAMPLE;
      blocksToSample = SAMPLE;
      warmUpLeft = WARM_UP;
    }
  }
}
