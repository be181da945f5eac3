package dev.faultline.analyzer.order.walk;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.trace.ProcessTrace;
import dev.faultline.trace.event.Chunk;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Decodes chunks on another core, before a walk gets to them. */
final class ReadAhead implements AutoCloseable {
  private final ProcessTrace.ChunkReader reader;
  private final ExecutorService decoder =
      Executors.newSingleThreadExecutor(Daemons.named("read-ahead"));

  ReadAhead(ProcessTrace process) {
    reader = process.newReader();
  }

  /** The chunk is the decoder's until the result is complete. */
  CompletableFuture<Chunk> read(int thread, int index, Chunk into, boolean folds) {
    return CompletableFuture.supplyAsync(
        () -> {
          reader.read(thread, index, into, folds);
          return into;
        },
        decoder);
  }

  @Override
  public void close() {
    CompletableFuture.runAsync(reader::close, decoder).join();
    decoder.shutdown();
  }
}
