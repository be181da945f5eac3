package dev.faultline.analyzer.record.window;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.ring.StreamSink;
import dev.faultline.analyzer.record.window.BlockShapes.Shape;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.codec.RawChunk;
import dev.faultline.trace.event.EventType;

/**
 * Leaves out the blocks that run outside the region of interest, except those that call stacks and
 * the order between threads depend on: calls, returns, locked and atomic instructions, any access
 * to a word that a locked instruction or a futex call has used, and the blocks around an event.
 */
final class InterestFilter implements StreamSink {
  private static final int WORD_BITS = 3;
  private static final int SIEVE_BITS = 16;

  /** Between synchronisation, left-out instructions are reported in lumps of about this many. */
  private static final int LUMP = 4096;

  /** Inside the region, a block's first executions show whether a gap needs it. */
  private static final int LOOKS_INSIDE = 64;

  private final StreamSink streams;
  private final BlockShapes shapes;
  private final LongHashSet synchronisingWords = new LongHashSet();

  /** Spares most accesses the set. */
  private final boolean[] sieve = new boolean[1 << SIEVE_BITS];

  /** The latest block, if it was left out. It shows whose code an event comes from. */
  private final long[] latest = new long[1 + Protocol.MAX_BLOCK_ACCESSES];

  private int latestLength;

  private boolean inside = true;
  private boolean keepNext;
  private long leftOut;

  InterestFilter(StreamSink streams, BlockShapes shapes) {
    this.streams = streams;
    this.shapes = shapes;
  }

  @Override
  public void switchTo(int thread) {
    flush();
    streams.switchTo(thread);
  }

  @Override
  public void addBlocks(long[] words, int start, int count) {
    int keptFrom = start;
    int end = start + count;
    latestLength = 0;
    for (int at = start, next; at < end; at = next) {
      long head = words[at];
      next = at + 1 + RawChunk.baseCountOf(head);
      Shape shape = shapes.of(head);
      if (shape.locked) {
        noteLockedWords(shape, words, at + 1);
      }
      if (inside) {
        if (shape.looks < LOOKS_INSIDE) {
          shape.looks++;
          touchesSynchronisation(shape, words, at + 1);
        }
        continue;
      }
      boolean orders = shape.orders || touchesSynchronisation(shape, words, at + 1);
      if (!orders && shape.exit == Block.Exit.JUMP && !keepNext) {
        keep(words, keptFrom, at);
        keptFrom = next;
        leftOut += shape.instructions;
        if (next == end) {
          latestLength = next - at;
          System.arraycopy(words, at, latest, 0, latestLength);
        }
      } else if (leftOut > (orders ? 0 : LUMP)) {
        keep(words, keptFrom, at);
        keptFrom = at;
        reportLeftOut();
      }
      keepNext = false;
    }
    keep(words, keptFrom, end);
  }

  @Override
  public void addEvent(EventType type, long a, long b, long c, long d) {
    if (type == EventType.INSTRUCTIONS) {
      leftOut += a;
      return;
    }
    if (!inside && (type == EventType.READ_RANGE || type == EventType.WRITE_RANGE)) {
      return;
    }
    flush();
    keepNext = type == EventType.CALL;
    if (type == EventType.INTEREST) {
      inside = a != 0;
    } else if (type == EventType.FUTEX) {
      note(a);
    }
    streams.addEvent(type, a, b, c, d);
  }

  /** Passes on what is held back. */
  void flush() {
    if (latestLength > 0) {
      leftOut -= shapes.of(latest[0]).instructions;
    }
    reportLeftOut();
    keep(latest, 0, latestLength);
    latestLength = 0;
  }

  private void reportLeftOut() {
    if (leftOut > 0) {
      streams.addEvent(EventType.INSTRUCTIONS, leftOut, 0, 0, 0);
      leftOut = 0;
    }
  }

  private void keep(long[] words, int from, int to) {
    if (to > from) {
      streams.addBlocks(words, from, to - from);
    }
  }

  private void noteLockedWords(Shape shape, long[] words, int bases) {
    for (Block.Access access : shape.accesses) {
      if (access.locked()) {
        note(BlockShapes.address(access, words, bases));
      }
    }
  }

  private void note(long address) {
    synchronisingWords.add(address >>> WORD_BITS);
    sieve[sieveIndex(address)] = true;
  }

  private boolean touchesSynchronisation(Shape shape, long[] words, int bases) {
    for (Block.Access access : shape.accesses) {
      long address = BlockShapes.address(access, words, bases);
      if (sieve[sieveIndex(address)] && synchronisingWords.contains(address >>> WORD_BITS)) {
        shapes.mayOrder(shape, access);
        return true;
      }
    }
    return false;
  }

  private static int sieveIndex(long address) {
    return (int) (address >>> WORD_BITS) & ((1 << SIEVE_BITS) - 1);
  }
}
