package dev.faultline.reports.digest;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Sha256;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * All the races on one variable, which one fix mostly cures. Each member of a struct is a variable,
 * and an array is one, as are all the heap blocks from one place.
 *
 * @param id the same in every run of one build
 * @param pairs the pairs of lines that race on it, with only its own findings; the first stands for
 *     the others
 */
public record RacyVariable(String id, List<SitePair> pairs) {
  /** A wrapper such as xmalloc allocates every block, so its caller counts too. */
  private static final int ALLOCATION_FRAMES = 2;

  private static final Pattern SUBSCRIPT = Pattern.compile("\\[[^\\[\\]]*]");

  /** Ranked as their first pairs are, and then by count. */
  static List<RacyVariable> group(List<SitePair.Raised> all) {
    // The source does not name the member at every access, so one access speaks for the others.
    Map<List<Object>, String> fields = new HashMap<>();
    for (SitePair.Raised raised : all) {
      String field = field(raised.finding());
      if (!field.isEmpty()) {
        fields.putIfAbsent(bytesOf(raised.finding()), field);
      }
    }
    // Nameless storage goes by its address. Of an array, the first address at two lines is enough.
    Map<List<String>, String> addresses = new HashMap<>();
    Map<List<String>, List<SitePair.Raised>> groups = new LinkedHashMap<>();
    for (SitePair.Raised raised : all) {
      Finding finding = raised.finding();
      String field = fields.getOrDefault(bytesOf(finding), "");
      List<String> key = storage(finding.variable());
      if (!field.isEmpty()) {
        key = List.of(isNamed(finding.variable()) ? finding.variable().name() : "", field);
      } else if (!isNamed(finding.variable())) {
        List<String> lines = Places.pair(finding.access(), finding.other());
        key = List.of(addresses.computeIfAbsent(lines, unused -> Numbers.hex(finding.address())));
      }
      groups.computeIfAbsent(key, unused -> new ArrayList<>()).add(raised);
    }
    return groups.entrySet().stream()
        .map(group -> of(group.getKey(), group.getValue()))
        .sorted(
            Comparator.comparing((RacyVariable race) -> race.first().yardstickOnly())
                .thenComparing(RacyVariable::isUncertain)
                .thenComparing(race -> race.first().predicted())
                .thenComparingLong(race -> -race.count()))
        .toList();
  }

  private static RacyVariable of(List<String> key, List<SitePair.Raised> findings) {
    List<SitePair> pairs = new ArrayList<>(SitePair.ranked(findings));
    pairs.sort(
        Comparator.comparing(SitePair::yardstickOnly)
            .thenComparing(pair -> pair.shown().isUncertain()));
    return new RacyVariable(Sha256.shortName(key), List.copyOf(pairs));
  }

  private static List<Object> bytesOf(Finding finding) {
    Variable variable = finding.variable();
    return List.of(storage(variable), isNamed(variable) ? variable.offset() : finding.address());
  }

  /** A stack holds many variables, and has no offsets that tell them apart. */
  private static boolean isNamed(Variable variable) {
    return !variable.name().isEmpty() && variable.kind() != Variable.Kind.STACK;
  }

  private static List<String> storage(Variable variable) {
    return Stream.concat(
            Stream.of(variable.name()),
            variable.allocation().stream()
                .filter(frame -> !frame.system())
                .limit(ALLOCATION_FRAMES)
                .map(Places::full))
        .toList();
  }

  /** The last member in an expression, such as "letter" in {@code boxes[i]->letter}; or empty. */
  static String field(Finding finding) {
    String member = SUBSCRIPT.matcher(finding.member()).replaceAll("");
    int start = Math.max(member.lastIndexOf('.'), member.lastIndexOf('>')) + 1;
    return start > 0 ? member.substring(start) : "";
  }

  /** The pair that stands for the others. */
  public SitePair first() {
    return pairs.get(0);
  }

  public Finding shown() {
    return first().shown();
  }

  public String name() {
    return first().variable();
  }

  public long count() {
    return pairs.stream().mapToLong(SitePair::count).sum();
  }

  /** Each scheme's id with its count. */
  public Map<String, Long> counts() {
    Map<String, Long> counts = new LinkedHashMap<>();
    for (SitePair pair : pairs) {
      pair.counts().forEach((scheme, count) -> counts.merge(scheme, count, Long::sum));
    }
    return counts;
  }

  /** Whether every race on it is. */
  public boolean isUncertain() {
    return findings().allMatch(Finding::isUncertain);
  }

  public Stream<Finding> findings() {
    return pairs.stream().flatMap(pair -> pair.findings().stream()).map(SitePair.Raised::finding);
  }

  /** One access for each line that takes part, in the order of the pairs. */
  public List<AccessSite> lines() {
    Map<String, AccessSite> byPlace = new LinkedHashMap<>();
    for (SitePair pair : pairs) {
      for (AccessSite site : List.of(pair.shown().access(), pair.shown().other())) {
        byPlace.putIfAbsent(Places.full(site), site);
      }
    }
    return List.copyOf(byPlace.values());
  }

  /** The command line of each process that had one of its races. */
  public List<List<String>> commands() {
    return findings()
        .flatMap(finding -> finding.circumstances().commands().stream())
        .distinct()
        .toList();
  }
}
