package dev.faultline.trace.store;

import dev.faultline.trace.codec.TableEncoder;
import dev.faultline.trace.codec.Tables;
import java.util.stream.IntStream;

/** Writes one process image's records. One thread adds the chunks; any may add the tables. */
public final class ProcessWriter {
  private final TraceWriter trace;
  private final int process;
  private IntStream.Builder chunks = IntStream.builder();

  ProcessWriter(TraceWriter trace, int process) {
    this.trace = trace;
    this.process = process;
  }

  /** Whether anyone but a live reader will see the trace. */
  public boolean isKept() {
    return trace.live == null || trace.live.isKept;
  }

  public void addChunk(int thread, byte[] encoded) {
    chunks.add(thread).add(trace.add(RecordKind.CHUNK, process, encoded));
  }

  public void addTables(Tables tables) {
    if (isKept()) {
      trace.add(RecordKind.TABLES, process, TableEncoder.encode(tables));
    }
    if (trace.live != null) {
      trace.live.addTables(process, tables);
    }
  }

  /**
   * Marks the chunks so far as a prefix of the recorded order.
   *
   * @param complete whether the image has ended
   * @return shows the prefix to readers; run it once the tables that the chunks need are added
   */
  public Runnable checkpoint(int threads, long instructions, long accesses, boolean complete) {
    Checkpoint checkpoint =
        new Checkpoint(threads, instructions, accesses, complete, chunks.build().toArray());
    chunks = IntStream.builder();
    return () -> {
      trace.add(RecordKind.CHECKPOINT, process, checkpoint.encode());
      if (trace.live != null) {
        trace.live.commit(process, checkpoint);
      }
    };
  }
}
