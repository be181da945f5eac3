package dev.faultline.models.sharing;

import dev.faultline.models.Host;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.Variable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** The coherence misses on one line. */
final class LineRecord {
  static final int MAX_PAIRS = 64;
  static final int MAX_THREADS = 64;

  private static final class Use {
    final int thread;
    long read;
    long written;

    Use(int thread) {
      this.thread = thread;
    }
  }

  private static final class Pair {
    final ExceptionKind kind;
    final Variable variable;
    final Touch later = new Touch();
    final Touch earlier = new Touch();
    long count;

    Pair(ExceptionKind kind, Variable variable) {
      this.kind = kind;
      this.variable = variable;
    }
  }

  final long address;
  long falseMisses;
  long trueMisses;

  /** Whether some pair or thread found no room. */
  boolean truncated;

  private long bytesWithVariable;
  private final List<SharedLine.Occupant> occupants = new ArrayList<>(2);
  private final List<Use> uses = new ArrayList<>(2);
  private final List<Pair> pairs = new ArrayList<>(0);

  LineRecord(long address) {
    this.address = address;
  }

  void addFalseMiss(Suspect suspect, Host host) {
    note(suspect.miss, host);
    note(suspect.taker, host);
    falseMisses++;
    Pair pair = pair(ExceptionKind.of(suspect.missWrote, true), suspect.miss, suspect.taker, host);
    if (pair == null) {
      truncated = true;
    } else {
      pair.count++;
    }
  }

  SharedLine result(BiFunction<Integer, Long, AccessSite> describe) {
    // Sites that differ only in their callers make one pair.
    Map<List<Object>, SharedLine.Pair> merged = new LinkedHashMap<>();
    for (Pair pair : pairs) {
      AccessSite later = describe.apply(pair.later.thread, pair.later.site);
      AccessSite earlier = describe.apply(pair.earlier.thread, pair.earlier.site);
      merged.merge(
          List.of(pair.kind, later.pc(), later.location(), earlier.pc(), earlier.location()),
          new SharedLine.Pair(
              pair.kind,
              pair.count,
              pair.variable,
              pair.later.offset,
              later,
              pair.earlier.offset,
              earlier),
          LineRecord::sum);
    }
    return new SharedLine(
        address,
        falseMisses,
        trueMisses,
        occupants.stream().sorted(Comparator.comparingInt(SharedLine.Occupant::offset)).toList(),
        uses.stream()
            .sorted(Comparator.comparingInt(use -> use.thread))
            .map(use -> new SharedLine.Use(use.thread, use.read, use.written))
            .toList(),
        merged.values().stream()
            .sorted(Comparator.comparingLong(SharedLine.Pair::count).reversed())
            .toList());
  }

  private static SharedLine.Pair sum(SharedLine.Pair a, SharedLine.Pair b) {
    return new SharedLine.Pair(
        a.kind(),
        a.count() + b.count(),
        a.variable(),
        a.offset(),
        a.access(),
        a.otherOffset(),
        a.other());
  }

  private @Nullable Pair pair(ExceptionKind kind, Touch later, Touch earlier, Host host) {
    for (int i = 0; i < pairs.size(); i++) {
      Pair pair = pairs.get(i);
      if (pair.later.site == later.site
          && pair.earlier.site == earlier.site
          && pair.kind.equals(kind)) {
        return pair;
      }
    }
    if (pairs.size() == MAX_PAIRS) {
      return null;
    }
    Pair pair = new Pair(kind, host.variableAt(address + later.offset));
    pair.later.set(later.thread, later.site, later.offset);
    pair.earlier.set(earlier.thread, earlier.site, earlier.offset);
    pairs.add(pair);
    return pair;
  }

  /** Adds a side of a miss to the byte map and the variables. */
  void note(Touch touch, Host host) {
    Use use = use(touch.thread);
    if (use == null && uses.size() < MAX_THREADS) {
      use = new Use(touch.thread);
      uses.add(use);
    }
    if (use == null) {
      truncated = true;
    } else {
      use.read |= touch.readBytes;
      use.written |= touch.writtenBytes;
    }
    if ((bytesWithVariable >>> touch.offset & 1) == 0) {
      bytesWithVariable |= 1L << touch.offset;
      addOccupant(new SharedLine.Occupant(touch.offset, host.variableAt(address + touch.offset)));
    }
  }

  private @Nullable Use use(int thread) {
    for (int i = 0; i < uses.size(); i++) {
      if (uses.get(i).thread == thread) {
        return uses.get(i);
      }
    }
    return null;
  }

  /** Keeps each variable once, at the lowest offset seen. */
  private void addOccupant(SharedLine.Occupant fresh) {
    for (int i = 0; i < occupants.size(); i++) {
      SharedLine.Occupant known = occupants.get(i);
      if (known.variable().name().equals(fresh.variable().name())
          && (start(known) == start(fresh) || fresh.variable().size() == 0)) {
        occupants.set(i, fresh.offset() < known.offset() ? fresh : known);
        return;
      }
    }
    occupants.add(fresh);
  }

  private static long start(SharedLine.Occupant occupant) {
    return occupant.offset() - occupant.variable().offset();
  }
}
