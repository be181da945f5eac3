package dev.faultline.analyzer.findings;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Merges findings of one kind at one pair of sites and on one variable, across call stacks, runs
 * and processes.
 */
final class FindingMerger {
  /** An instruction, and the program's line that it ran for. */
  private record Origin(SourceFrame innermost, SourceFrame location) {
    static Origin of(AccessSite access) {
      return new Origin(
          access.stack().isEmpty() ? SourceFrame.UNKNOWN : access.stack().get(0),
          access.location());
    }
  }

  private record Key(
      String kind, boolean predicted, Object later, Object earlier, String variable) {
    static Key of(Finding finding, Function<AccessSite, Object> site, String variable) {
      return new Key(
          finding.kind().name(),
          finding.kind().predicted(),
          site.apply(finding.access()),
          site.apply(finding.other()),
          variable);
    }
  }

  private FindingMerger() {}

  /** The most frequent first, and otherwise in the order given. */
  static List<Finding> merge(Collection<Finding> findings) {
    return merge(findings, Origin::of);
  }

  /** The same, where {@code site} gives equal values for the same site. */
  static List<Finding> merge(Collection<Finding> findings, Function<AccessSite, Object> site) {
    Map<Key, Finding> merged = new LinkedHashMap<>();
    for (Finding finding : findings) {
      merged.merge(Key.of(finding, site, nameOf(finding.variable())), finding, FindingMerger::add);
    }
    return merged.values().stream()
        .sorted(Comparator.comparingLong(Finding::count).reversed())
        .toList();
  }

  /** The distinct kinds and pairs of sites, whatever the variables. */
  static long countSites(Collection<Finding> findings) {
    return findings.stream().map(finding -> Key.of(finding, Origin::of, "")).distinct().count();
  }

  /** A stack is named after its thread, and a global with no symbol after each of its bytes. */
  private static String nameOf(Variable variable) {
    boolean isNameless =
        variable.kind() == Variable.Kind.STACK
            || (variable.kind() == Variable.Kind.GLOBAL && variable.name().contains("+0x"));
    return isNameless ? "" : variable.name();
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
