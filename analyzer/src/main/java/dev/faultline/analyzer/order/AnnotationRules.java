package dev.faultline.analyzer.order;

import dev.faultline.analyzer.order.atomics.WatchedMemory;
import dev.faultline.analyzer.order.calls.Call;
import dev.faultline.analyzer.order.calls.CallChange;
import dev.faultline.analyzer.order.calls.CallRules;
import dev.faultline.analyzer.order.lifetimes.AddressSpace;
import dev.faultline.analyzer.order.lifetimes.Life;
import dev.faultline.analyzer.order.steps.StepWriter;
import dev.faultline.analyzer.order.threads.ThreadRules;
import dev.faultline.analyzer.order.walk.PerThread;
import dev.faultline.analyzer.plan.Step;
import dev.faultline.trace.address.RangeMap;
import dev.faultline.trace.code.Owner;
import dev.faultline.trace.event.Annotation;
import dev.faultline.trace.event.Hook;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What a program's annotations mean. Those that give order stand for the calls that would. */
final class AnnotationRules {
  private static final long ADDRESS_SPACE_BYTES = 1L << 47;

  /** How deep a thread is in regions that ignore its reads, and its writes. */
  private static final class Ignoring {
    int reads;
    int writes;

    /** The sides that it has turned off outright. */
    long unchecked;

    void nest(long sides, int change) {
      reads = Math.max(0, reads + ((sides & Annotation.READS) == 0 ? 0 : change));
      writes = Math.max(0, writes + ((sides & Annotation.WRITES) == 0 ? 0 : change));
    }

    long sides() {
      return unchecked | (reads > 0 ? Annotation.READS : 0) | (writes > 0 ? Annotation.WRITES : 0);
    }
  }

  private record Barrier(long size, List<Integer> waiting) {}

  private final StepWriter steps;
  private final CallRules calls;
  private final ThreadRules threads;
  private final WatchedMemory watched;
  private final AddressSpace memory;
  private final PerThread<Ignoring> ignoring = new PerThread<>(thread -> new Ignoring());
  private final RangeMap<Boolean> accepted = new RangeMap<>();
  private final Map<Long, Barrier> barriers = new HashMap<>();

  /** Most programs have no annotation, and pay only for a look at these. */
  private boolean hasIgnored;

  private boolean hasAccepted;

  AnnotationRules(
      StepWriter steps,
      CallRules calls,
      ThreadRules threads,
      WatchedMemory watched,
      AddressSpace memory) {
    this.steps = steps;
    this.calls = calls;
    this.threads = threads;
    this.watched = watched;
    this.memory = memory;
  }

  void apply(int thread, Annotation annotation, long first, long second) {
    hasIgnored |= annotation == Annotation.IGNORE || annotation == Annotation.SET_CHECKING;
    Ignoring own = ignoring.get(thread);
    switch (annotation) {
      case RELEASE -> call(thread, Hook.HAPPENS_BEFORE, first);
      case ACQUIRE -> call(thread, Hook.HAPPENS_AFTER, first);
      case RESET -> call(thread, Hook.SYNC_RESET, first);
      case UNLOCK -> call(thread, Hook.UNLOCK, first);
      case LOCK, LOCK_WITH_FLAGS -> {
        if (annotation.takesLock(second)) {
          call(thread, annotation.sharesLock(second) ? Hook.READ_LOCK : Hook.LOCK, first);
        }
      }
      case SIZE_BARRIER -> {
        Barrier old = barriers.get(first);
        barriers.put(first, new Barrier(second, old == null ? new ArrayList<>() : old.waiting()));
      }
      case REACH_BARRIER -> reach(thread, first);
      case IGNORE -> own.nest(first, 1);
      case HEED -> own.nest(first, -1);
      case SET_CHECKING ->
          own.unchecked = second == 0 ? own.unchecked | first : own.unchecked & ~first;
      case ACCEPT_RACES -> accept(first, second);
      case REJECT_RACES -> forget(first, first + second);
      case RENEW -> renew(thread, first, second);
      case RENEW_BLOCK -> {
        Life block = memory.lifeAt(first);
        if (block != null && block.kind() == Life.Kind.HEAP) {
          renew(thread, block.start(), block.end() - block.start());
        }
      }
    }
  }

  /** Races in this range count again, as they do once its memory has a new life. */
  void forget(long start, long end) {
    if (hasAccepted && isRange(start, end - start)) {
      accepted.remove(start, end);
    }
  }

  /** Whether the thread is in a region that ignores some of its accesses, wherever they go. */
  boolean ignoresSome(int thread) {
    return hasIgnored && ignoring.get(thread).sides() != 0;
  }

  boolean mayHide(int thread) {
    return hasAccepted || ignoresSome(thread);
  }

  boolean hides(int thread, long address, long length, boolean write) {
    int side = write ? Annotation.WRITES : Annotation.READS;
    if (hasIgnored && (ignoring.get(thread).sides() & side) != 0) {
      return true;
    }
    RangeMap.Range<Boolean> nearest = hasAccepted ? accepted.floor(address + length - 1) : null;
    return nearest != null && nearest.end() > address;
  }

  private void call(int thread, Hook hook, long object) {
    if (isRange(object, 1)) {
      Call call = new Call(hook, object, 0, Owner.PROGRAM, true, null);
      calls.apply(new CallChange(thread, CallChange.Phase.ENTERED, call, 0));
      calls.apply(new CallChange(thread, CallChange.Phase.RETURNED, call, 0));
    } else {
      // Any number may be a tag, and the calls have meanings of their own for negative ones.
      call(thread, hook, Math.floorMod(object, ADDRESS_SPACE_BYTES - 1));
    }
  }

  /** Nothing marks the end of a wait, but those who came earlier cannot have left yet. */
  private void reach(int thread, long address) {
    Barrier barrier = barriers.get(address);
    if (barrier == null) {
      return;
    }
    List<Integer> waiting = barrier.waiting();
    if (waiting.size() + 1 < barrier.size()) {
      waiting.add(thread);
      return;
    }
    waiting.forEach(earlier -> threads.handOver(earlier, thread));
    waiting.forEach(earlier -> threads.handOver(thread, earlier));
    waiting.clear();
  }

  private void accept(long start, long length) {
    if (isRange(start, length)) {
      hasAccepted = true;
      accepted.put(start, start + length, true);
      watched.drawAttention(start, length);
    }
  }

  private void renew(int thread, long start, long length) {
    if (isRange(start, length)) {
      threads.awaitEveryone(thread);
      steps.add(thread, Step.FORGET, start, length);
    }
  }

  private static boolean isRange(long start, long length) {
    return start >= 0 && length > 0 && length <= ADDRESS_SPACE_BYTES - start;
  }
}
