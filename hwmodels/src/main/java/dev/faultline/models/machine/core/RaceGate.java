package dev.faultline.models.machine.core;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.models.ModelThread;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.List;

/** Lets the accesses of {@link RecordedRaces} reach the cores only in their recorded order. */
final class RaceGate {
  private record Waiter(ModelThread thread, long source) {}

  private static final class Progress {
    final LongArrayList edges;
    final List<Waiter> waiters = new ArrayList<>(0);
    int nextEdge;
    long executed;
    long marked;

    Progress(LongArrayList edges) {
      this.edges = edges;
    }
  }

  private final WordSet words;
  private final List<Progress> threads;

  RaceGate(RecordedRaces races) {
    words = races.words();
    threads = races.edges().stream().map(Progress::new).toList();
  }

  /**
   * Marks the steering accesses, and gives the end of those that may execute now. If that is none,
   * the thread is blocked.
   */
  int admit(ModelThread thread, AccessBatch batch, int from, int to) {
    Progress own = threads.get(thread.id());
    long end = own.executed + to - from;
    for (; own.nextEdge < own.edges.size(); own.nextEdge += RecordedRaces.EDGE_FIELDS) {
      if (own.edges.get(own.nextEdge) > own.executed) {
        end = Math.min(end, own.edges.get(own.nextEdge));
        break;
      }
      Progress other = threads.get((int) own.edges.get(own.nextEdge + 1));
      long source = own.edges.get(own.nextEdge + 2);
      if (other.executed <= source) {
        other.waiters.add(new Waiter(thread, source));
        thread.block();
        return from;
      }
    }
    for (int i = 0; i < own.waiters.size(); i++) {
      end = Math.min(end, own.waiters.get(i).source() + 1);
    }
    for (; own.marked < end; own.marked++) {
      int i = from + (int) (own.marked - own.executed);
      if (words.isTouchedBy(batch.address[i], batch.bits[i])) {
        batch.bits[i] |= AccessBits.STEERING;
      }
    }
    return from + (int) (end - own.executed);
  }

  /** Wakes one waiting thread, whose access then leaves the recorded order. Tells if one waited. */
  boolean giveWay() {
    for (Progress awaited : threads) {
      if (!awaited.waiters.isEmpty()) {
        ModelThread thread = awaited.waiters.remove(0).thread();
        threads.get(thread.id()).nextEdge += RecordedRaces.EDGE_FIELDS;
        thread.wake();
        return true;
      }
    }
    return false;
  }

  /** The thread has executed more accesses, which others may have waited for. */
  void executed(ModelThread thread, int accesses) {
    Progress own = threads.get(thread.id());
    own.executed += accesses;
    for (int i = own.waiters.size() - 1; i >= 0; i--) {
      if (own.waiters.get(i).source() < own.executed) {
        own.waiters.remove(i).thread().wake();
      }
    }
  }
}
