package dev.faultline.models.sharing;

import com.carrotsearch.hppc.LongObjectHashMap;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SharedLine;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The lines that have had coherence misses. When they are too many, the cheaper half goes. */
final class LineRecords {
  static final int MAX_LINES = 1 << 14;

  /** Every lock is truly shared, and only the busiest are worth showing. */
  private static final int MAX_TRULY_SHARED = 100;

  /** Past this many records, a line with true misses alone must have {@link #BUSY_MISSES}. */
  private static final int FEW_LINES = 1 << 10;

  private static final int BUSY_MISSES = 32;

  private static final Comparator<LineRecord> COSTLIEST_FIRST =
      Comparator.<LineRecord>comparingLong(line -> -line.falseMisses)
          .thenComparingLong(line -> -line.trueMisses)
          .thenComparingLong(line -> line.address);

  private final LongObjectHashMap<LineRecord> byAddress = new LongObjectHashMap<>();
  private final List<LineRecord> all = new ArrayList<>();
  private final Host host;
  private final int lineShift;
  private long droppedMisses;

  LineRecords(Host host, int lineShift) {
    this.host = host;
    this.lineShift = lineShift;
  }

  void addFalseMiss(SharedPage page, long line, Suspect suspect) {
    get(page, line).addFalseMiss(suspect, host);
  }

  void addTrueMiss(SharedPage page, long line, Touch miss) {
    LineRecord record = byAddress.get(line << lineShift);
    if (record != null) {
      record.trueMisses++;
    } else if (page.addUnrecordedTrueMiss(line) >= BUSY_MISSES || all.size() < FEW_LINES) {
      record = get(page, line);
    } else {
      return;
    }
    record.note(miss, host);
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
    if (all.stream().anyMatch(line -> line.truncated && line.falseMisses > 0)) {
      out.caveat(
          ("Some falsely shared lines list only their first " + LineRecord.MAX_PAIRS)
              + (" pairs of sites and " + LineRecord.MAX_THREADS + " threads.")
              + " Their counts of misses include the rest.");
    }
  }

  void restartCounts() {
    droppedMisses = 0;
    byAddress.clear();
    all.clear();
  }

  private LineRecord get(SharedPage page, long line) {
    LineRecord record = byAddress.get(line << lineShift);
    if (record == null) {
      if (all.size() == MAX_LINES) {
        dropCheaperHalf();
      }
      record = new LineRecord(line << lineShift);
      record.trueMisses = page.takeUnrecordedTrueMisses(line);
      byAddress.put(record.address, record);
      all.add(record);
    }
    return record;
  }

  private void dropCheaperHalf() {
    all.sort(COSTLIEST_FIRST);
    List<LineRecord> cheaper = all.subList(MAX_LINES / 2, MAX_LINES);
    for (LineRecord line : cheaper) {
      byAddress.remove(line.address);
      droppedMisses += line.falseMisses;
    }
    cheaper.clear();
  }
}
