package dev.faultline.analyzer.concurrent;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Brings a background task's failure to the thread that waits for it. */
public final class TaskFailures {
  private TaskFailures() {}

  /** Waits for a task, and fails as it did. */
  public static <T> T join(CompletableFuture<T> task) {
    try {
      return task.join();
    } catch (CompletionException failure) {
      throw unwrap(failure);
    }
  }

  /** Throws an error, such as running out of memory, and returns any other cause. */
  public static RuntimeException unwrap(CompletionException failure) {
    if (failure.getCause() instanceof Error error) {
      throw error;
    }
    return failure.getCause() instanceof RuntimeException cause ? cause : failure;
  }
}
