package dev.faultline.trace.store;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.TraceException;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Decodes every chunk of a trace, and checks the streams against each other and the totals. */
final class Verifier {
  private static final int MAX_PROBLEMS = 100;

  private final List<String> problems = new ArrayList<>();
  private final Chunk chunk = new Chunk();
  private long chunks;

  // Of the process in hand.
  private final BitSet turns = new BitSet();
  private int[] instructionsOfBlock = new int[0];
  private int[] accessesOfBlock = new int[0];
  private long instructions;
  private long accesses;

  private Verifier() {}

  static Verification verify(StoredTrace trace) {
    Verifier verifier = new Verifier();
    trace.damage().ifPresent(damage -> verifier.report("the trace ends early: " + damage));
    List<ProcessTrace> processes = trace.processes();
    for (int number = 0; number < processes.size(); number++) {
      try {
        verifier.check(processes.get(number), "process " + number);
      } catch (TraceException e) {
        verifier.report(String.valueOf(e.getMessage()));
      }
    }
    boolean complete = processes.stream().allMatch(process -> process.summary().complete());
    return new Verification(
        processes.size(), verifier.chunks, complete, List.copyOf(verifier.problems));
  }

  private void check(ProcessTrace process, String name) {
    List<Block> blocks = process.program().blocks();
    instructionsOfBlock = blocks.stream().mapToInt(Block::instructionCount).toArray();
    accessesOfBlock = blocks.stream().mapToInt(block -> block.accesses().size()).toArray();
    turns.clear();
    instructions = 0;
    accesses = 0;
    boolean sound = true;
    try (ProcessTrace.ChunkReader reader = process.newReader()) {
      for (int thread = 0; thread < process.summary().threads(); thread++) {
        for (int index = 0; index < process.chunkCount(thread); index++, chunks++) {
          try {
            reader.read(thread, index, chunk);
            countBlocks();
            checkEvents(index == 0, name + ", thread " + thread + ", chunk " + index);
          } catch (TraceException e) {
            report(String.valueOf(e.getMessage()));
            sound = false;
          }
        }
      }
    }
    if (sound && turns.nextClearBit(0) != turns.length()) {
      report(name + " lacks turn " + turns.nextClearBit(0));
    }
    ProcessTrace.Summary totals = process.summary();
    if (sound && (instructions != totals.instructions() || accesses != totals.accesses())) {
      report(name + ": its chunks do not add up to its totals");
    }
  }

  private void countBlocks() {
    for (int at = 0; at < chunk.blockCount; at++) {
      instructions += instructionsOfBlock[chunk.blocks[at]];
      accesses += accessesOfBlock[chunk.blocks[at]];
    }
    for (int at = 0; at < chunk.baseCount; at++) {
      accesses -= chunk.bases[at] == 0 ? 1 : 0;
    }
  }

  private void checkEvents(boolean first, String place) {
    if (first
        && (chunk.eventCount == 0
            || chunk.eventTypes[0] != EventType.SLICE
            || chunk.eventPositions[0] != 0)) {
      throw new TraceException(place + " does not start with a turn");
    }
    for (int event = 0; event < chunk.eventCount; event++) {
      long value = chunk.argument(event, 0);
      if (chunk.eventTypes[event] == EventType.INSTRUCTIONS) {
        instructions += value;
      } else if (chunk.eventTypes[event] == EventType.SLICE) {
        if (value < 0 || value >= Integer.MAX_VALUE || turns.get((int) value)) {
          throw new TraceException(place + " has turn " + value + " out of order");
        }
        turns.set((int) value);
      }
    }
  }

  private void report(String problem) {
    if (problems.size() < MAX_PROBLEMS) {
      problems.add(problem);
    }
  }
}
