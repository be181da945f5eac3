package dev.faultline.analyzer.record.window;

import com.carrotsearch.hppc.LongArrayList;
import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.analyzer.record.ring.CodeTables;
import dev.faultline.analyzer.record.ring.Ring;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts.Hint;
import dev.faultline.trace.codec.RawChunk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What decides whether a block is needed outside the window, and which instructions may order. */
public final class BlockShapes {
  /** One block. */
  static final class Shape {
    final int instructions;
    final Block.Access[] accesses;
    final Block.Exit exit;
    final boolean locked;

    /** Whether it has a locked or atomic instruction, or a fence. */
    final boolean orders;

    /** How often its addresses have been looked at inside the window. */
    int looks;

    private final long[] addresses;

    private Shape(Block block, long[] addresses, boolean atomic) {
      this.addresses = addresses;
      instructions = block.instructionCount();
      accesses = block.accesses().toArray(new Block.Access[0]);
      exit = block.exit();
      locked = Arrays.stream(accesses).anyMatch(Block.Access::locked);
      orders = locked || atomic;
    }
  }

  private final List<Shape> shapes = new ArrayList<>();
  private final LongHashSet ordering = new LongHashSet();

  /** Those of {@link #ordering} that the recorder has not been told of. */
  private final LongArrayList untold = new LongArrayList();

  static long address(Block.Access access, long[] words, int bases) {
    long base = access.base() == Block.Access.CONSTANT ? 0 : words[bases + access.base()];
    return base + access.offset();
  }

  public void define(Block block, CodeTables tables) {
    long[] addresses = new long[block.instructions().size()];
    boolean atomic = false;
    for (int i = 0; i < addresses.length; i++) {
      Instruction instruction = tables.instruction(block.instructions().get(i));
      addresses[i] = instruction.pc();
      if (instruction.facts().hints().stream().anyMatch(BlockShapes::orders)) {
        atomic = true;
        mayOrder(instruction.pc());
      }
    }
    shapes.add(new Shape(block, addresses, atomic));
  }

  Shape of(long head) {
    return shapes.get(RawChunk.blockOf(head));
  }

  /** The access was seen to touch a word through which threads synchronise. */
  void mayOrder(Shape shape, Block.Access access) {
    mayOrder(shape.addresses[access.position()]);
  }

  /** Answers the recorder's {@code RECORD_WHAT_ORDERS}. */
  public void tell(Ring ring, int start, int room) {
    for (int i = 0; i < room && !untold.isEmpty(); i++) {
      ring.answer(start + i, untold.removeLast());
    }
  }

  private void mayOrder(long instruction) {
    if (ordering.add(instruction)) {
      untold.add(instruction);
    }
  }

  private static boolean orders(Hint hint) {
    return hint != Hint.SPIN_READ
        && hint != Hint.VOLATILE_TYPE
        && hint != Hint.COMPILER_ASKS_THREAD;
  }
}
