package dev.faultline.analyzer.findings;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Merges findings of one kind at one pair of sites, across call stacks, runs and processes. */
final class FindingMerger {
  /** An instruction, and the program's line that it ran for. */
  private record Origin(SourceFrame innermost, SourceFrame location) {
    static Origin of(AccessSite access) {
      return new Origin(
          access.stack().isEmpty() ? SourceFrame.UNKNOWN : access.stack().get(0),
          access.location());
    }
  }

  private record Key(String kind, boolean predicted, Origin later, Origin earlier) {}

  private FindingMerger() {}

  /** The most frequent first, and otherwise in the order given. */
  static List<Finding> merge(Collection<Finding> findings) {
    Map<Key, Finding> merged = new LinkedHashMap<>();
    for (Finding finding : findings) {
      Key key =
          new Key(
              finding.kind().name(),
              finding.kind().predicted(),
              Origin.of(finding.access()),
              Origin.of(finding.other()));
      merged.merge(key, finding, FindingMerger::add);
    }
    return merged.values().stream()
        .sorted(Comparator.comparingLong(Finding::count).reversed())
        .toList();
  }

  private static Finding add(Finding first, Finding later) {
    Finding surer = first.isUncertain() && !later.isUncertain() ? later : first;
    return new Finding(
        first.kind(),
        first.count() + later.count(),
        first.address(),
        first.size(),
        first.variable(),
        first.access(),
        first.other(),
        Stream.concat(first.threads().stream(), later.threads().stream())
            .distinct()
            .limit(RaisedSites.MAX_THREADS)
            .sorted()
            .toList(),
        first.timeline(),
        first.related(),
        surer.notes(),
        first.member(),
        surer.doubt(),
        first.circumstances().alsoIn(later.circumstances()));
  }
}
