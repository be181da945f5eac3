package dev.faultline.trace.codec;

/**
 * The predictions of one kind that failed in a chunk, and their stored form. A block's miss has the
 * code of the right successor, and a base's the right stride.
 */
final class Misses {
  /** The position after the last miss that was read. */
  static final int NEVER = Integer.MAX_VALUE;

  /** Stands for the successor before last. Any other code is a block's local number. */
  static final int FORMER_SUCCESSOR = 0;

  // Codes for a stride, in the low bits of the distance from the miss before.
  private static final int NEW_STRIDE = 0;
  private static final int LAST_NEW_STRIDE = 1;
  private static final int STRIDE_BEFORE_THAT = 2;
  private static final int ZERO_STRIDE = 3;
  private static final int STRIDE_CODE_BITS = 2;

  /** For each miss its position, which counts blocks or bases, and then its value. */
  long[] words = new long[0];

  int size;

  void clear(int mostMisses) {
    size = 0;
    if (words.length < 2 * mostMisses + 1) {
      words = new long[3 * mostMisses + 1];
    }
  }

  void add(int position, long value) {
    words[size] = position;
    words[size + 1] = value;
    size += 2;
  }

  void writeSuccessors(ByteSink out) {
    long[] all = words;
    byte[] bytes = roomIn(out);
    int length = out.length;
    long after = 0;
    for (int at = 0, end = size; at < end; at += 2) {
      length = ByteSink.put(bytes, length, all[at] - after);
      length = ByteSink.put(bytes, length, all[at + 1]);
      after = all[at] + 1;
    }
    out.length = length;
  }

  void readSuccessors(ByteSource in, int blockCount, int distinct) {
    clear(Math.min(blockCount, in.end - in.position));
    long[] all = words;
    int at = 0;
    for (int after = 0; in.hasMore(); at += 2) {
      after += in.upTo(blockCount - 1 - after);
      all[at] = after++;
      all[at + 1] = in.upTo(distinct);
    }
    all[at] = NEVER;
  }

  void writeStrides(ByteSink out) {
    long[] all = words;
    byte[] bytes = roomIn(out);
    int length = out.length;
    long after = 0;
    long last = 0;
    long beforeThat = 0;
    for (int at = 0, end = size; at < end; at += 2) {
      long stride = all[at + 1];
      int code = stride == beforeThat ? STRIDE_BEFORE_THAT : NEW_STRIDE;
      code = stride == last ? LAST_NEW_STRIDE : code;
      code = stride == 0 ? ZERO_STRIDE : code;
      length = ByteSink.put(bytes, length, (all[at] - after) << STRIDE_CODE_BITS | code);
      after = all[at] + 1;
      if (code == NEW_STRIDE) {
        length = ByteSink.put(bytes, length, ByteSink.zigzag(stride));
        beforeThat = last;
        last = stride;
      }
    }
    out.length = length;
  }

  void readStrides(ByteSource in, int baseCount) {
    clear(Math.min(baseCount, in.end - in.position));
    long[] all = words;
    int at = 0;
    long last = 0;
    long beforeThat = 0;
    for (int after = 0; in.hasMore(); at += 2) {
      int miss = in.upTo(((baseCount - after) << STRIDE_CODE_BITS) - 1);
      int code = miss & ((1 << STRIDE_CODE_BITS) - 1);
      if (code == NEW_STRIDE) {
        beforeThat = last;
        last = in.signed();
      }
      after += miss >> STRIDE_CODE_BITS;
      all[at] = after++;
      all[at + 1] = code == ZERO_STRIDE ? 0 : code == STRIDE_BEFORE_THAT ? beforeThat : last;
    }
    all[at] = NEVER;
  }

  private byte[] roomIn(ByteSink out) {
    out.reserve(size * ByteSink.LONGEST_NUMBER);
    return out.bytes;
  }
}
