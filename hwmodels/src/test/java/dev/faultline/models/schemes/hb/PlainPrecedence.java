package dev.faultline.models.schemes.hb;

import dev.faultline.models.Measurements;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Weak causal precedence from its definition: each event has the set of all that precede it. */
final class PlainPrecedence implements Watcher {
  record Race(String kind, long site, long otherSite, boolean predicted) {}

  private static final class Event {
    int index;
    int thread;
    long address;
    int bits;
    long site;
    final BitSet happensAfter = new BitSet();
    final BitSet follows = new BitSet();
  }

  private record Section(int lock, int thread, List<Event> events) {
    Event end() {
      return events.get(events.size() - 1);
    }
  }

  private record Release(int object, Event event, boolean ofLock) {}

  final Set<Race> races = new HashSet<>();

  /** How often rule (b) gave order that was not there before. */
  int usesOfRuleB;

  private final List<Event> events = new ArrayList<>();
  private final Map<Integer, Event> latest = new HashMap<>();
  private final List<Release> releases = new ArrayList<>();
  private final List<Section> open = new ArrayList<>();
  private final List<Section> closed = new ArrayList<>();

  @Override
  public void access(ThreadView thread, AccessBatch batch, int from, int to) {
    for (int i = from; i < to; i++) {
      Event event = next(thread.id());
      event.address = batch.address[i];
      event.bits = (batch.bits[i] & AccessBits.UNCHECKED) == 0 ? batch.bits[i] : 0;
      event.site = batch.site[i];
      for (Section earlier : closed) {
        if (open.stream().anyMatch(own -> own.lock == earlier.lock && own.thread == event.thread)
            && earlier.events.stream().anyMatch(other -> conflict(other, event))) {
          precede(earlier.end(), event);
        }
      }
      for (Event other : events) {
        if (conflict(other, event)
            && AccessBits.isData(other.bits)
            && !event.follows.get(other.index)) {
          var kind =
              ExceptionKind.of(AccessBits.isWrite(event.bits), AccessBits.isWrite(other.bits));
          races.add(
              new Race(kind.name(), event.site, other.site, event.happensAfter.get(other.index)));
        }
      }
    }
  }

  @Override
  public void lock(ThreadView thread, int object, long site) {
    open.add(new Section(object, thread.id(), new ArrayList<>()));
    Event event = next(thread.id());
    for (Release release : releases) {
      if (release.object == object && release.ofLock) {
        happenBefore(release.event, event);
      } else if (release.object == object) {
        precede(release.event, event);
      }
    }
  }

  @Override
  public void unlock(ThreadView thread, int object, long site) {
    Event event = next(thread.id());
    releases.add(new Release(object, event, true));
    List<Section> own = open.stream().filter(section -> section.lock == object).toList();
    open.remove(own.get(own.size() - 1));
    if (own.size() > 1) {
      return;
    }
    for (Section earlier : closed) {
      if (earlier.lock == object
          && earlier.events.stream().anyMatch(other -> event.follows.get(other.index))) {
        usesOfRuleB += event.follows.get(earlier.end().index) ? 0 : 1;
        precede(earlier.end(), event);
      }
    }
    closed.add(own.get(0));
  }

  @Override
  public void acquire(ThreadView thread, int object) {
    Event event = next(thread.id());
    releases.stream().filter(r -> r.object == object).forEach(r -> precede(r.event, event));
  }

  @Override
  public void release(ThreadView thread, int object) {
    releases.add(new Release(object, next(thread.id()), false));
  }

  @Override
  public void fork(ThreadView parent, int child) {
    precede(next(parent.id()), next(child));
  }

  @Override
  public void join(ThreadView thread, int child) {
    precede(next(child), next(thread.id()));
  }

  @Override
  public void measure(Measurements out) {}

  private Event next(int thread) {
    Event event = new Event();
    event.index = events.size();
    event.thread = thread;
    event.happensAfter.set(event.index);
    events.add(event);
    Event previous = latest.put(thread, event);
    if (previous != null) {
      happenBefore(previous, event);
    }
    open.stream().filter(own -> own.thread == thread).forEach(own -> own.events.add(event));
    return event;
  }

  private static void happenBefore(Event earlier, Event later) {
    later.happensAfter.or(earlier.happensAfter);
    later.follows.or(earlier.follows);
  }

  private static void precede(Event earlier, Event later) {
    later.happensAfter.or(earlier.happensAfter);
    later.follows.or(earlier.happensAfter);
  }

  private static boolean conflict(Event one, Event another) {
    long start = Math.max(one.address, another.address);
    return one.thread != another.thread
        && AccessBits.isWrite(one.bits | another.bits)
        && start < one.address + AccessBits.size(one.bits)
        && start < another.address + AccessBits.size(another.bits);
  }
}
