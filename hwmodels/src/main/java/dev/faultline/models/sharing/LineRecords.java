package dev.faultline.models.sharing;

import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.machine.cache.ByteMasks;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SharedLine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;

/** The lines that have had coherence misses. When they are too many, the cheaper half goes. */
final class LineRecords {
  static final int MAX_LINES = 1 << 14;

  /** Every lock is truly shared, and only the busiest are worth showing. */
  private static final int MAX_TRULY_SHARED = 100;

  /**
   * Past this many records, a line must have {@link #BUSY_MISSES} to be mapped in full, or to be
   * recorded with true misses alone.
   */
  private static final int FEW_LINES = 1 << 10;

  private static final int BUSY_MISSES = 32;

  private static final Comparator<LineRecord> COSTLIEST_FIRST =
      Comparator.<LineRecord>comparingLong(line -> -line.falseMisses)
          .thenComparingLong(line -> -line.trueMisses)
          .thenComparingLong(line -> line.address);

  private final Touch taker = new Touch();
  private final List<LineRecord> all = new ArrayList<>();
  private final Host host;
  private final int lineShift;
  private long droppedMisses;

  LineRecords(Host host, int lineShift) {
    this.host = host;
    this.lineShift = lineShift;
  }

  void addFalseMiss(SharedPage page, long line, Suspect suspect) {
    LineRecord record = get(page, line);
    if (!mapIfWorthwhile(record, line)) {
      record.map.add(suspect.miss, host);
      record.map.add(suspect.taker, host);
    }
    record.addFalseMiss(suspect, host);
  }

  void addTrueMiss(SharedPage page, long line) {
    if (page.record(line) != null
        || isWorthwhile(all.size() + 1, page.unrecordedTrueMisses(line))) {
      LineRecord record = get(page, line);
      mapIfWorthwhile(record, line);
      record.trueMisses++;
    } else {
      page.addUnrecordedTrueMiss(line);
    }
  }

  /**
   * Adds an access to a {@linkplain SharedPage#mapped mapped} line, and has the next new one seen.
   */
  void addAccess(Holding holding, long line, long bytes, boolean write) {
    ByteMap map = Objects.requireNonNull(holding.page.record(line)).map;
    int row =
        map.add(holding.thread, ByteMasks.first(bytes), write ? 0 : bytes, write ? bytes : 0, host);
    holding.learnHits(line, map.readBy(row), map.writtenBy(row));
  }

  List<SharedLine> results() {
    record ThreadSite(int thread, long site) {}
    Map<ThreadSite, AccessSite> described = new HashMap<>();
    all.sort(COSTLIEST_FIRST);
    Stream<LineRecord> trulyShared =
        all.stream().filter(line -> line.falseMisses == 0 && line.trueMisses > 0);
    return Stream.concat(
            all.stream().filter(line -> line.falseMisses > 0), trulyShared.limit(MAX_TRULY_SHARED))
        .map(
            line ->
                line.result(
                    host,
                    (thread, site) ->
                        described.computeIfAbsent(
                            new ThreadSite(thread, site), key -> host.describe(thread, site))))
        .toList();
  }

  void addCaveats(Measurements out) {
    if (droppedMisses > 0) {
      long total = droppedMisses + all.stream().mapToLong(line -> line.falseMisses).sum();
      out.caveat(
          ("Threads shared more than " + MAX_LINES + " cache lines, so the costliest were kept: ")
              + (droppedMisses + " of " + total + " false-sharing misses are not listed."));
    }
    if (all.stream().anyMatch(line -> line.isTruncated() && line.falseMisses > 0)) {
      out.caveat(
          ("Some falsely shared lines list only their first " + LineRecord.MAX_PAIRS)
              + (" pairs of sites and " + ByteMap.MAX_THREADS + " threads.")
              + " Their counts of misses include the rest.");
    }
  }

  void restartCounts() {
    droppedMisses = 0;
    all.forEach(this::detach);
    all.clear();
  }

  private LineRecord get(SharedPage page, long line) {
    LineRecord record = page.record(line);
    if (record == null) {
      if (all.size() == MAX_LINES) {
        dropCheaperHalf();
      }
      record = new LineRecord(page, line << lineShift);
      record.trueMisses = page.takeUnrecordedTrueMisses(line);
      page.setRecord(line, record);
      all.add(record);
    }
    return record;
  }

  /** Says whether the line's byte map takes every access from now on. */
  private boolean mapIfWorthwhile(LineRecord record, long line) {
    SharedPage page = record.page;
    if ((page.mapped >>> line & 1) == 0
        && isWorthwhile(all.size(), record.falseMisses + record.trueMisses)) {
      page.mapped |= 1L << line;
      catchUp(record.map, page, line);
    }
    return (page.mapped >>> line & 1) != 0;
  }

  private static boolean isWorthwhile(int records, long earlierMisses) {
    return records <= FEW_LINES || earlierMisses + 1 >= BUSY_MISSES;
  }

  /** Gives the map what is known of the latest accesses, and lets no further one pass as a hit. */
  private void catchUp(ByteMap map, SharedPage page, long line) {
    if ((page.followed >>> line & 1) != 0) {
      page.describeTaker(line, taker);
      map.add(taker, host);
    }
    for (int i = 0; i < page.holdings.size(); i++) {
      Holding holding = page.holdings.get(i);
      if ((holding.suspected >>> line & 1) != 0) {
        map.add(holding.suspectOf(line).miss, host);
        map.add(holding.suspectOf(line).taker, host);
      }
      holding.forgetHits(1L << line);
    }
  }

  private void detach(LineRecord record) {
    long line = record.address >>> lineShift;
    record.page.setRecord(line, null);
    record.page.mapped &= ~(1L << line);
  }

  private void dropCheaperHalf() {
    all.sort(COSTLIEST_FIRST);
    List<LineRecord> cheaper = all.subList(MAX_LINES / 2, MAX_LINES);
    for (LineRecord line : cheaper) {
      detach(line);
      droppedMisses += line.falseMisses;
    }
    cheaper.clear();
  }
}
