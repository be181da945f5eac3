package dev.faultline.trace.text;

import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.code.Program;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.EventType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Collects each thread's stream as decoded chunks, and then serves them as a process. */
final class MemoryProcess {
  private static final int CHUNK_ENTRIES = 1 << 14;

  private final List<List<Chunk>> chunks = new ArrayList<>();

  void addBlock(int thread, int block, long base) {
    Chunk chunk = openChunk(thread);
    chunk.reserve(chunk.blockCount + 1, chunk.baseCount + 1, 0, 0);
    chunk.blocks[chunk.blockCount++] = block;
    chunk.bases[chunk.baseCount++] = base;
  }

  void addEvent(int thread, EventType type, long a, long b, long c) {
    Chunk chunk = openChunk(thread);
    chunk.addEvent(chunk.blockCount, type, a, b, c, 0);
  }

  ProcessTrace seal(ProcessTrace.Summary summary, Program program) {
    for (List<Chunk> stream : chunks) {
      for (Chunk chunk : stream) {
        chunk.distinctBlocks =
            Arrays.stream(chunk.blocks, 0, chunk.blockCount).distinct().toArray();
        chunk.distinctBlockCount = chunk.distinctBlocks.length;
      }
    }
    return new Sealed(summary, program, chunks);
  }

  private Chunk openChunk(int thread) {
    while (chunks.size() <= thread) {
      chunks.add(new ArrayList<>());
    }
    List<Chunk> stream = chunks.get(thread);
    Chunk last = stream.isEmpty() ? null : stream.get(stream.size() - 1);
    if (last == null || last.blockCount + last.eventCount >= CHUNK_ENTRIES) {
      last = new Chunk();
      stream.add(last);
    }
    return last;
  }

  private record Sealed(Summary summary, Program program, List<List<Chunk>> chunks)
      implements ProcessTrace, ProcessTrace.ChunkReader {
    @Override
    public int chunkCount(int thread) {
      return thread < chunks.size() ? chunks.get(thread).size() : 0;
    }

    @Override
    public ChunkReader newReader() {
      return this;
    }

    @Override
    public void read(int thread, int index, Chunk into) {
      Chunk from = chunks.get(thread).get(index);
      into.reserve(from.blockCount, from.baseCount, from.distinctBlockCount, from.eventCount);
      into.blockCount = from.blockCount;
      into.baseCount = from.baseCount;
      into.distinctBlockCount = from.distinctBlockCount;
      into.eventCount = from.eventCount;
      System.arraycopy(from.blocks, 0, into.blocks, 0, from.blockCount);
      System.arraycopy(from.bases, 0, into.bases, 0, from.baseCount);
      System.arraycopy(from.distinctBlocks, 0, into.distinctBlocks, 0, from.distinctBlockCount);
      System.arraycopy(from.eventPositions, 0, into.eventPositions, 0, from.eventCount);
      System.arraycopy(from.eventTypes, 0, into.eventTypes, 0, from.eventCount);
      System.arraycopy(
          from.eventArguments, 0, into.eventArguments, 0, from.eventCount * Chunk.ARGUMENTS);
      // Every block has one base.
      for (int stretch = 0; stretch <= from.eventCount; stretch++) {
        into.firstBases[stretch + 1] = from.endOf(stretch);
      }
    }

    @Override
    public void readOutline(int thread, int index, Chunk into) {
      read(thread, index, into);
    }

    @Override
    public void close() {}
  }
}
