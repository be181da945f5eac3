package dev.faultline.models.schemes.hb;

import dev.faultline.models.metadata.clock.VectorClock;
import java.util.ArrayDeque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The critical sections of one lock, as far as they can still come to precede a later one. They all
 * happen before each other in turn, so a holder that follows one of them follows all before it.
 */
final class LockHistory {
  /** Past this many, the oldest two count as one. That can only hide a race. */
  static final int MAX_PENDING = 1024;

  /**
   * A section that has released something else in its course, so that its start can be known alone.
   */
  private record Pending(int thread, long beginning, CriticalSection section) {}

  /** What precedes the next holder. */
  final VectorClock predecessors;

  final GuardedBytes guarded = new GuardedBytes();

  @Nullable CriticalSection open;
  @Nullable CriticalSection latest;

  /** The sections up to this number precede the present holder, and all later ones. */
  long preceding;

  private final ArrayDeque<Pending> pending = new ArrayDeque<>(0);
  private long sections;

  /** The open sections of the thread that holds it. */
  private List<CriticalSection> holdersSections = List.of();

  LockHistory(VectorClock predecessors) {
    this.predecessors = predecessors;
  }

  void begin(ThreadState thread) {
    thread.known.join(predecessors);
    // The next release must start a new epoch, so that it tells this beginning from earlier ones.
    thread.epochUsed = true;
    open = new CriticalSection(this, ++sections, thread.id, Epochs.time(thread.epoch));
    holdersSections = thread.locks.sections;
    holdersSections.add(open);
  }

  /** Puts the end of an earlier section before what the holder does next. */
  void follow(ThreadState holder, CriticalSection earlier) {
    holder.known.join(earlier.end);
    preceding = Math.max(preceding, earlier.number);
  }

  /** Rule (b): a section whose beginning precedes this end does so as a whole. */
  void end(ThreadState holder, CriticalSection section, long site) {
    while (!pending.isEmpty()
        && holder.known.get(pending.getFirst().thread) >= pending.getFirst().beginning) {
      follow(holder, pending.removeFirst().section);
    }
    predecessors.join(holder.known);
    section.end.join(holder.clock);
    section.unlockSite = site;
    close();
    latest = section;
    if (section.end.get(holder.id) > section.beginning) {
      pending.addLast(new Pending(holder.id, section.beginning, section));
    }
    if (pending.size() > MAX_PENDING) {
      Pending oldest = pending.removeFirst();
      pending.addFirst(new Pending(oldest.thread, oldest.beginning, pending.removeFirst().section));
    }
  }

  /**
   * The lock was used as a signal, so all that happens before its release precedes later holders.
   */
  void signal(VectorClock released) {
    predecessors.join(released);
    preceding = sections;
    close();
  }

  private void close() {
    if (open != null) {
      holdersSections.remove(open);
      open = null;
    }
  }
}
