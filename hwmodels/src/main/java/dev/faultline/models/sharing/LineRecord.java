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
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The coherence misses on one line. */
final class LineRecord {
  static final int MAX_PAIRS = 64;

  /** One site of a pair: its first touch, and the map's rows and the offsets of them all. */
  private final class Side {
    final int thread;
    final long site;
    final int offset;
    long rows;
    long offsets;

    Side(Touch first) {
      thread = first.thread;
      site = first.site;
      offset = first.offset;
    }

    void add(Touch touch) {
      rows |= map.rowBit(touch.thread);
      offsets |= 1L << touch.offset;
    }

    SharedLine.Side result(Host host) {
      return new SharedLine.Side(
          rows == 0 ? List.of(thread) : map.threadsOf(rows), offsets, host.member(site));
    }
  }

  private static final class Pair {
    final ExceptionKind kind;
    final Variable variable;
    final Side later;
    final Side earlier;
    long count;

    Pair(ExceptionKind kind, Variable variable, Side later, Side earlier) {
      this.kind = kind;
      this.variable = variable;
      this.later = later;
      this.earlier = earlier;
    }
  }

  final SharedPage page;
  final long address;
  final ByteMap map;
  long falseMisses;
  long trueMisses;

  private final List<Pair> pairs = new ArrayList<>(0);
  private boolean lacksPairs;

  LineRecord(SharedPage page, long address) {
    this.page = page;
    this.address = address;
    map = new ByteMap(address);
  }

  void addFalseMiss(Suspect suspect, Host host) {
    falseMisses++;
    Pair pair = pair(ExceptionKind.of(suspect.missWrote, true), suspect.miss, suspect.taker, host);
    if (pair == null) {
      lacksPairs = true;
    } else {
      pair.count++;
      pair.later.add(suspect.miss);
      pair.earlier.add(suspect.taker);
    }
  }

  /** Whether some pair or thread found no room. */
  boolean isTruncated() {
    return lacksPairs || map.truncated;
  }

  SharedLine result(Host host, BiFunction<Integer, Long, AccessSite> describe) {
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
              earlier,
              pair.later.result(host),
              pair.earlier.result(host)),
          LineRecord::sum);
    }
    return new SharedLine(
        address,
        falseMisses,
        trueMisses,
        map.variables(),
        map.uses(),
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
        a.other(),
        sum(a.missed(), b.missed()),
        sum(a.took(), b.took()));
  }

  private static SharedLine.Side sum(SharedLine.Side a, SharedLine.Side b) {
    return new SharedLine.Side(
        Stream.concat(a.threads().stream(), b.threads().stream()).distinct().sorted().toList(),
        a.offsets() | b.offsets(),
        a.member());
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
    Pair pair =
        new Pair(kind, host.variableAt(address + later.offset), new Side(later), new Side(earlier));
    pairs.add(pair);
    return pair;
  }
}
