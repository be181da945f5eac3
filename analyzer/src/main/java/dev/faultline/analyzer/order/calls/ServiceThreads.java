package dev.faultline.analyzer.order.calls;

import dev.faultline.analyzer.order.steps.Ordering;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.steps.SyncObject;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Hook;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * The threads that libc starts for POSIX AIO and getaddrinfo_a. Work goes to them, and results come
 * back, under a mutex of libc's own. So that mutex orders them with the program's calls.
 */
public final class ServiceThreads {
  private final StepWriter steps;
  private final Ordering ordering;
  private final BitSet serving = new BitSet();
  private @Nullable Edges edges;

  private record Edges(SyncObject requests, SyncObject results) {}

  public ServiceThreads(StepWriter steps, Ordering ordering) {
    this.steps = steps;
    this.ordering = ordering;
  }

  /** Takes the creator's innermost call. */
  public void created(int creator, @Nullable Call innermost, int child) {
    boolean forService = serving.get(creator);
    for (Call call = innermost; call != null; call = call.outer()) {
      forService |= call.hook() == Hook.ASYNCHRONOUS_WORK;
    }
    if (forService && child >= 0) {
      serving.set(child);
    }
  }

  public void apply(CallChange change) {
    Hook hook = change.call().hook();
    int thread = change.thread();
    boolean enters = change.phase() == CallChange.Phase.ENTERED;
    if (hook == Hook.ASYNCHRONOUS_WORK) {
      edges = edges == null ? new Edges(ordering.create(thread), ordering.create(thread)) : edges;
      pass(thread, enters, edges.requests(), edges.results());
    } else if (edges != null
        && serving.get(thread)
        && change.call().caller() == Owner.LIBC
        && (hook == Hook.COND_WAIT || hook == (enters ? Hook.UNLOCK : Hook.LOCK))) {
      pass(thread, enters, edges.results(), edges.requests());
    }
  }

  private void pass(int thread, boolean enters, SyncObject given, SyncObject taken) {
    steps.add(thread, Step.END_REGION);
    if (enters) {
      ordering.release(thread, given);
    } else {
      ordering.acquire(thread, taken);
    }
  }
}
