package dev.faultline.analyzer.filter;

import dev.faultline.analyzer.concurrent.Daemons;
import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.CallTree;
import dev.faultline.analyzer.replay.Workspace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.PriorityQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Walks stretches on several cores, and hands their results on in the order of a list. */
final class StretchWalks {
  /** How far the walks may get ahead of the result that is awaited. */
  private static final int AHEAD = 1 << 12;

  private static final int TAKE = -1;
  private static final int DONE = -2;

  private final Plan plan;
  private final List<Stretch> stretches;
  private final IntFunction<FootprintWalk> factory;
  private final @Nullable FootprintWalk[] walks;

  /** For each stretch, where the list has its thread's next one, or else 0. */
  private final int[] successors;

  // The monitor guards the rest.
  private final PriorityQueue<Integer> walkable = new PriorityQueue<>();
  private final FootprintWalk.@Nullable StretchUse[] results = new FootprintWalk.StretchUse[AHEAD];
  private int handedOn;
  private @Nullable Throwable failure;

  StretchWalks(Plan plan, List<Stretch> stretches, IntFunction<FootprintWalk> factory) {
    this.plan = plan;
    this.stretches = stretches;
    this.factory = factory;
    walks = new FootprintWalk[plan.steps().size()];
    successors = new int[stretches.size()];
    int[] next = new int[walks.length];
    for (int i = stretches.size() - 1; i >= 0; i--) {
      successors[i] = next[stretches.get(i).thread];
      next[stretches.get(i).thread] = i;
    }
    Arrays.stream(next).forEach(walkable::add);
  }

  /** The calling thread takes the results, and walks while the next is not ready. */
  void run(int jobs, Consumer<FootprintWalk.StretchUse> taker) {
    List<CompletableFuture<?>> helpers = new ArrayList<>();
    for (int i = Math.min(jobs, walks.length); i > 1; i--) {
      helpers.add(
          CompletableFuture.runAsync(
              () -> work(null), task -> Daemons.named("survey").newThread(task).start()));
    }
    work(taker);
    helpers.forEach(CompletableFuture::join);
    if (failure != null) {
      throw TaskFailures.unwrap(new CompletionException(failure));
    }
  }

  private void work(@Nullable Consumer<FootprintWalk.StretchUse> taker) {
    try (Workspace workspace = new Workspace(plan.process(), new CallTree())) {
      for (int job = claim(taker != null); job != DONE; job = claim(taker != null)) {
        if (job == TAKE) {
          Objects.requireNonNull(taker).accept(takeResult());
        } else {
          walk(job, workspace);
        }
      }
    } catch (RuntimeException | Error | InterruptedException thrown) {
      synchronized (this) {
        failure = failure == null ? thrown : failure;
        notifyAll();
      }
    }
  }

  /** Gives a stretch's place in the list, {@link #TAKE} or {@link #DONE}. */
  private synchronized int claim(boolean takes) throws InterruptedException {
    while (failure == null && handedOn < stretches.size()) {
      if (takes && results[handedOn % AHEAD] != null) {
        return TAKE;
      } else if (!walkable.isEmpty() && walkable.element() < handedOn + AHEAD) {
        return walkable.remove();
      }
      wait();
    }
    return DONE;
  }

  private synchronized FootprintWalk.StretchUse takeResult() {
    FootprintWalk.StretchUse result = Objects.requireNonNull(results[handedOn % AHEAD]);
    results[handedOn++ % AHEAD] = null;
    notifyAll();
    return result;
  }

  private void walk(int place, Workspace workspace) {
    Stretch stretch = stretches.get(place);
    FootprintWalk walk = walks[stretch.thread];
    if (walk == null) {
      walk = factory.apply(stretch.thread);
    }
    FootprintWalk.StretchUse result = walk.walk(stretch, workspace);
    synchronized (this) {
      walks[stretch.thread] = stretch.next == null ? null : walk;
      results[place % AHEAD] = result;
      if (stretch.next != null) {
        walkable.add(successors[place]);
      }
      notifyAll();
    }
  }
}
