package dev.faultline.analyzer.order.openmp;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Tells which task a runtime begins, from the pointer that it passes. libgomp's points into a block
 * that the creating call allocated, and libomp's is the descriptor that the program submitted.
 */
final class PendingTasks {
  private record Block(long end, Creation creation) {}

  private final TreeMap<Long, Block> blocks = new TreeMap<>();

  /** libomp copies the descriptor of a taskloop unseen, so only the function is left to go by. */
  private final List<Creation> loops = new ArrayList<>();

  void add(long start, long end, Creation creation) {
    blocks.put(start, new Block(end, creation));
  }

  void addLoop(Creation loop) {
    loops.removeIf(Creation::isOver);
    loops.add(loop);
  }

  void remove(long start) {
    blocks.remove(start);
  }

  /** A task without data may get the address just past its block. */
  @Nullable Creation at(long address) {
    Map.Entry<Long, Block> entry = blocks.floorEntry(address);
    return entry != null && address <= entry.getValue().end() ? entry.getValue().creation() : null;
  }

  List<Creation> loopsOf(long function) {
    return loops.stream().filter(loop -> loop.function == function && !loop.isOver()).toList();
  }
}
