package dev.faultline.trace;

import dev.faultline.trace.code.Program;
import dev.faultline.trace.event.Chunk;
import dev.faultline.trace.event.Runs;
import java.util.List;

/**
 * The events of one process image: a stream of chunks for each thread.
 *
 * <p>Threads are numbered from 0 in order of creation, and a number is never reused. An incomplete
 * trace is a prefix of the recorded order, so no stored event depends on a lost one.
 */
public interface ProcessTrace {
  /** Totals, and how the recording ended. */
  record Summary(
      List<String> command, int threads, long instructions, long accesses, boolean complete) {}

  /** Decodes chunks. Each Java thread needs its own reader. */
  interface ChunkReader extends AutoCloseable {
    /** Decodes everything in a chunk. */
    void read(int thread, int index, Chunk into);

    /** The same, but with {@code folds} it may fold the long stretches into {@link Runs}. */
    default void read(int thread, int index, Chunk into, boolean folds) {
      read(thread, index, into);
    }

    /** Decodes all but {@link Chunk#bases}, which are most of the work. */
    default void readBlocks(int thread, int index, Chunk into) {
      read(thread, index, into);
    }

    /**
     * Decodes a chunk's events, counts and distinct blocks, which is much cheaper. The contents of
     * {@link Chunk#blocks} and {@link Chunk#bases} are then undefined.
     */
    void readOutline(int thread, int index, Chunk into);

    @Override
    void close();
  }

  Summary summary();

  Program program();

  int chunkCount(int thread);

  ChunkReader newReader();
}
