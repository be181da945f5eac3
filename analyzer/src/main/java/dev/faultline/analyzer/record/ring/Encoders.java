package dev.faultline.analyzer.record.ring;

import dev.faultline.trace.codec.ChunkEncoder;
import dev.faultline.trace.codec.RawChunk;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Encodes chunks on the calling thread, and on others too while the program is being held up. One
 * thread calls it, and that thread delivers the results, in order.
 */
public final class Encoders implements AutoCloseable {
  /** Encodes a chunk, and returns the step that delivers it. */
  interface Task extends BiFunction<ChunkEncoder, RawChunk, Runnable> {}

  private static final int MAX_HELPERS = 4;
  private static final int MAX_UNDELIVERED = 32;

  private static final class Helper {
    final ChunkEncoder encoder = new ChunkEncoder();
    final RawChunk chunk = new RawChunk();
    CompletableFuture<Runnable> latest = CompletableFuture.completedFuture(() -> {});
  }

  private final int helperLimit =
      Math.min(MAX_HELPERS, Runtime.getRuntime().availableProcessors() - 1);
  private final ChunkEncoder own = new ChunkEncoder();
  private final List<Helper> helpers = new ArrayList<>();
  private final ExecutorService threads = Executors.newFixedThreadPool(MAX_HELPERS);
  private final Queue<CompletableFuture<Runnable>> undelivered = new ArrayDeque<>();

  /** Leaves the chunk empty. */
  void encode(RawChunk full, boolean hurry, Task task) {
    Helper helper = hurry ? idleHelper() : null;
    if (helper == null) {
      undelivered.add(CompletableFuture.completedFuture(task.apply(own, full)));
    } else {
      full.swapWith(helper.chunk);
      helper.latest =
          CompletableFuture.supplyAsync(() -> task.apply(helper.encoder, helper.chunk), threads);
      undelivered.add(helper.latest);
    }
    full.clear();
    deliver(MAX_UNDELIVERED);
  }

  void deliverAll() {
    deliver(0);
  }

  @Override
  public void close() {
    threads.shutdown();
    own.close();
    for (Helper helper : helpers) {
      helper.latest.exceptionally(failure -> null).join();
      helper.encoder.close();
    }
  }

  private void deliver(int mayRemain) {
    while (!undelivered.isEmpty()
        && (undelivered.size() > mayRemain || undelivered.element().isDone())) {
      undelivered.remove().join().run();
    }
  }

  private @Nullable Helper idleHelper() {
    for (Helper helper : helpers) {
      if (helper.latest.isDone()) {
        return helper;
      }
    }
    if (helpers.size() == helperLimit) {
      return null;
    }
    Helper helper = new Helper();
    helpers.add(helper);
    return helper;
  }
}
