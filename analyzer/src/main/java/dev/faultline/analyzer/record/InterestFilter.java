package dev.faultline.analyzer.record;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.codec.RawChunk;
import dev.faultline.trace.event.EventType;
import java.nio.LongBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Leaves out the blocks that run outside the region of interest, except those that call stacks and
 * the order between threads depend on: calls, returns, locked and atomic instructions, and any
 * access to a word that a locked instruction or a futex call has used.
 */
final class InterestFilter {
  private static final int WORD_BITS = 3;
  private static final int SIEVE_BITS = 16;

  /** Between synchronisation, left-out instructions are reported in lumps of about this many. */
  private static final int LUMP = 4096;

  @SuppressWarnings("ArrayRecordComponent") // Read for every block, and never compared.
  private record Shape(
      int instructions, Block.Access[] accesses, boolean locked, boolean orders, boolean nests) {}

  private final ThreadStreams streams;
  private final List<Shape> shapes = new ArrayList<>();
  private final LongHashSet synchronisingWords = new LongHashSet();

  /** Spares most accesses the set. */
  private final boolean[] sieve = new boolean[1 << SIEVE_BITS];

  private boolean inside = true;
  private boolean entered;
  private boolean keepNext;
  private long leftOut;

  InterestFilter(ThreadStreams streams) {
    this.streams = streams;
  }

  /** Whether the region was entered after the image began outside it. */
  boolean wasEntered() {
    return entered;
  }

  void define(Block block, CodeTables tables) {
    boolean locked = block.accesses().stream().anyMatch(Block.Access::locked);
    boolean orders = locked;
    for (int instruction : block.instructions()) {
      orders |= tables.instruction(instruction).facts().isAtomic();
    }
    Block.Access[] accesses = block.accesses().toArray(new Block.Access[0]);
    boolean nests = block.exit() != Block.Exit.JUMP;
    shapes.add(new Shape(block.instructionCount(), accesses, locked, orders, nests));
  }

  void addBlocks(LongBuffer words, int start, int count) {
    int keptFrom = start;
    int end = start + count;
    for (int at = start, next; at < end; at = next) {
      long head = words.get(at);
      next = at + 1 + RawChunk.baseCountOf(head);
      Shape shape = shapes.get(RawChunk.blockOf(head));
      if (shape.locked()) {
        noteLockedWords(shape, words, at + 1);
      }
      if (inside) {
        continue;
      }
      boolean orders = shape.orders() || touchesSynchronisation(shape, words, at + 1);
      if (!orders && !shape.nests() && !keepNext) {
        keep(words, keptFrom, at);
        keptFrom = next;
        leftOut += shape.instructions();
      } else if (leftOut > (orders ? 0 : LUMP)) {
        keep(words, keptFrom, at);
        keptFrom = at;
        reportLeftOut();
      }
      keepNext = false;
    }
    keep(words, keptFrom, end);
  }

  void addEvent(EventType type, long a, long b, long c, long d) {
    if (!inside && (type == EventType.READ_RANGE || type == EventType.WRITE_RANGE)) {
      return;
    }
    reportLeftOut();
    keepNext = type == EventType.CALL;
    if (type == EventType.INTEREST) {
      inside = a != 0;
      entered |= inside;
    } else if (type == EventType.FUTEX) {
      note(a);
    }
    streams.addEvent(type, a, b, c, d);
  }

  /** Must come before a switch of threads. */
  void reportLeftOut() {
    if (leftOut > 0) {
      streams.addEvent(EventType.INSTRUCTIONS, leftOut, 0, 0, 0);
      leftOut = 0;
    }
  }

  private void keep(LongBuffer words, int from, int to) {
    if (to > from) {
      streams.addBlocks(words, from, to - from);
    }
  }

  private void noteLockedWords(Shape shape, LongBuffer words, int bases) {
    for (Block.Access access : shape.accesses()) {
      if (access.locked()) {
        note(address(access, words, bases));
      }
    }
  }

  private void note(long address) {
    synchronisingWords.add(address >>> WORD_BITS);
    sieve[sieveIndex(address)] = true;
  }

  private boolean touchesSynchronisation(Shape shape, LongBuffer words, int bases) {
    for (Block.Access access : shape.accesses()) {
      long address = address(access, words, bases);
      if (sieve[sieveIndex(address)] && synchronisingWords.contains(address >>> WORD_BITS)) {
        return true;
      }
    }
    return false;
  }

  private static int sieveIndex(long address) {
    return (int) (address >>> WORD_BITS) & ((1 << SIEVE_BITS) - 1);
  }

  private static long address(Block.Access access, LongBuffer words, int bases) {
    long base = access.base() == Block.Access.CONSTANT ? 0 : words.get(bases + access.base());
    return base + access.offset();
  }
}
