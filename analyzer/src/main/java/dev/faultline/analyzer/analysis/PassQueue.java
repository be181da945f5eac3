package dev.faultline.analyzer.analysis;

import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.replay.Replay;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The passes over one process. As many run together as the heap is likely to hold, since those
 * share their decoding. The models of the others are not made before their time.
 */
final class PassQueue {
  private static final int MAX_LANES = 32;

  // A guess at what a model needs. Much of what a program holds, such as stacks, is never touched.
  private static final long BYTES_PER_LANE = 64 << 20;
  private static final int BYTES_PER_PROGRAM_BYTE = 4;

  /**
   * Models that run together.
   *
   * @param ready completes when they may run
   * @param result is asked for when they have
   */
  record Pass<T>(List<Lane> lanes, CompletableFuture<?> ready, Supplier<T> result) {}

  private record Opened<T>(Pass<T> pass, CompletableFuture<T> promised) {
    void finish() {
      promised.completeAsync(
          () -> {
            pass.ready.join();
            return pass.result.get();
          },
          Runnable::run);
    }
  }

  final Replay replay;
  private final long room;
  private final Queue<Runnable> unopened = new ArrayDeque<>();
  private final List<Opened<?>> opened = new ArrayList<>();

  PassQueue(Replay replay, Plan plan, int jobs) {
    this.replay = replay;
    long perLane = BYTES_PER_LANE + BYTES_PER_PROGRAM_BYTE * plan.peakBytes();
    room = Math.max(jobs, Math.min(MAX_LANES, Runtime.getRuntime().maxMemory() / perLane));
  }

  /** The result, or the failure, comes during {@link #runAll}. What follows it may add passes. */
  <T> CompletableFuture<T> add(Supplier<Pass<T>> opener) {
    CompletableFuture<T> promised = new CompletableFuture<>();
    unopened.add(
        () -> {
          try {
            opened.add(new Opened<>(opener.get(), promised));
          } catch (RuntimeException failure) {
            promised.completeExceptionally(failure);
          }
        });
    return promised;
  }

  void runAll() {
    while (!unopened.isEmpty() || !opened.isEmpty()) {
      while (!unopened.isEmpty() && lanesOf(opened).size() < room) {
        unopened.remove().run();
      }
      List<Opened<?>> ready = opened.stream().filter(open -> open.pass.ready.isDone()).toList();
      if (!ready.isEmpty()) {
        opened.removeAll(ready);
        replay.run(lanesOf(ready));
        ready.forEach(Opened::finish);
      } else if (!opened.isEmpty()) {
        CompletableFuture.allOf(
                opened.stream().map(open -> open.pass.ready).toArray(CompletableFuture<?>[]::new))
            .exceptionally(failure -> null)
            .join();
      }
    }
  }

  private static List<Lane> lanesOf(List<Opened<?>> passes) {
    return passes.stream()
        .filter(open -> !open.pass.ready.isCompletedExceptionally())
        .flatMap(open -> open.pass.lanes.stream())
        .toList();
  }
}
