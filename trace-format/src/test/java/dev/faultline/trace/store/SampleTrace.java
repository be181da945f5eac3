package dev.faultline.trace.store;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.Trace;
import dev.faultline.trace.code.Block;
import dev.faultline.trace.code.Instruction;
import dev.faultline.trace.code.InstructionFacts;
import dev.faultline.trace.codec.ChunkEncoder;
import dev.faultline.trace.codec.RandomChunk;
import dev.faultline.trace.codec.Tables;
import dev.faultline.trace.event.Chunk;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;

/** Writes a trace of rounds, each with a chunk for every thread and then a checkpoint. */
final class SampleTrace {
  static final int THREADS = 3;
  static final int ROUNDS = 4;

  private SampleTrace() {}

  static void write(Path folder) {
    write(folder, List.of("app", "--flag"), () -> Long.MAX_VALUE);
  }

  static TraceWriter write(Path folder, List<String> command, LongSupplier freeDiskBytes) {
    TraceStore.prepare(folder, false);
    try (TraceWriter trace = new TraceWriter(folder, command, List.of(), null, freeDiskBytes);
        ChunkEncoder encoder = new ChunkEncoder()) {
      ProcessWriter process = trace.addProcess(List.of("app"));
      process.addTables(tables());
      long instructions = 0;
      long accesses = 0;
      for (int round = 0; round < ROUNDS; round++) {
        for (int thread = 0; thread < THREADS; thread++) {
          RandomChunk chunk = chunk(thread, round);
          process.addChunk(thread, encoder.encode(chunk.raw));
          instructions += chunk.expected.blockCount;
          accesses += chunk.expected.baseCount - encoder.maskedAccesses();
        }
        process.checkpoint(THREADS, instructions, accesses, round == ROUNDS - 1).run();
      }
      trace.addCaveat("It is made up.");
      trace.addEnd();
      return trace;
    }
  }

  /** What {@link #contents} gives for a trace that holds this many rounds. */
  static List<Object> expected(int rounds) {
    List<Object> chunks = new ArrayList<>();
    for (int thread = 0; thread < THREADS; thread++) {
      for (int round = 0; round < rounds; round++) {
        chunks.add(RandomChunk.contents(chunk(thread, round).expected));
      }
    }
    return chunks;
  }

  static List<Object> contents(Trace trace) {
    ProcessTrace process = trace.processes().get(0);
    List<Object> chunks = new ArrayList<>();
    Chunk chunk = new Chunk();
    try (ProcessTrace.ChunkReader reader = process.newReader()) {
      for (int thread = 0; thread < process.summary().threads(); thread++) {
        for (int index = 0; index < process.chunkCount(thread); index++) {
          reader.read(thread, index, chunk);
          chunks.add(RandomChunk.contents(chunk));
        }
      }
    }
    return chunks;
  }

  private static RandomChunk chunk(int thread, int round) {
    int turn = round * THREADS + thread;
    return new RandomChunk(turn, 120, turn);
  }

  private static Tables tables() {
    Tables tables = new Tables();
    tables
        .instructions()
        .add(new Instruction(1, Instruction.NO_FILE, "90", InstructionFacts.UNKNOWN));
    for (int bases : RandomChunk.BASE_COUNTS) {
      List<Block.Access> accesses =
          IntStream.range(0, bases)
              .mapToObj(base -> new Block.Access(0, base, 0, 8, true, false))
              .toList();
      tables.blocks().add(new Block(List.of(0), 1, bases, accesses, Block.Exit.JUMP));
    }
    return tables;
  }
}
