package dev.faultline.analyzer.record.ring;

import dev.faultline.analyzer.control.Timings;
import dev.faultline.analyzer.describe.Symbolizer;
import dev.faultline.analyzer.describe.source.SourceSearch;
import dev.faultline.analyzer.rules.DeclaredFunction;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * The thread that describes code and writes checkpoints while the program runs. Tasks run in order,
 * so a checkpoint follows the tables that it needs. After one fails, none runs.
 */
public final class Describer implements AutoCloseable {
  private final Symbolizer symbolizer;
  private final Timings timings;
  private final ExecutorService thread = Executors.newSingleThreadExecutor();
  private volatile @Nullable Throwable failure;

  public Describer(SourceSearch sources, List<DeclaredFunction> declared, Timings timings) {
    this.timings = timings;
    symbolizer = Symbolizer.start(sources, declared);
  }

  public List<String> missingEvidence() {
    return symbolizer.missingEvidence();
  }

  public CodeTables newTables() {
    return new CodeTables(symbolizer);
  }

  public void submit(Runnable task) {
    thread.execute(
        () -> {
          try {
            if (failure == null) {
              timings.run("describe", task);
            }
          } catch (RuntimeException | LinkageError | OutOfMemoryError e) {
            failure = e;
          }
        });
  }

  public void awaitIdle() {
    CompletableFuture.runAsync(() -> {}, thread).join();
  }

  /** What went wrong, as a phrase. */
  public Optional<String> failure() {
    return Optional.ofNullable(failure)
        .map(e -> "describing the program's code failed (" + e + ")");
  }

  @Override
  public void close() {
    awaitIdle();
    thread.shutdown();
    symbolizer.close();
  }
}
