package dev.faultline.reports.digest;

import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Sha256;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Falsely shared lines with one cause: the same variable and the same costliest pair of source
 * lines. An array may have thousands, and one change cures them all.
 *
 * @param worst the line with the most false misses
 * @param perThousand its misses for each thousand accesses of the program
 */
public record FalseSharing(
    String id, SharedLine worst, int lines, long misses, double perThousand, Cure cure) {
  private static final int MIN_MISSES = 100;

  /** With a hundred cycles a miss and three an access, a third of a percent of the run's work. */
  private static final double MIN_PER_THOUSAND = 0.1;

  /** Ranks by the coherence misses that false sharing caused, with those worth fixing first. */
  public static List<FalseSharing> group(List<SharedLine> sharing, int lineBytes, long accesses) {
    Map<List<String>, List<SharedLine>> byCause = new LinkedHashMap<>();
    for (SharedLine line : sharing) {
      if (!line.pairs().isEmpty()) {
        byCause.computeIfAbsent(cause(line), cause -> new ArrayList<>()).add(line);
      }
    }
    List<FalseSharing> groups = new ArrayList<>();
    for (List<SharedLine> lines : byCause.values()) {
      SharedLine worst = lines.get(0);
      long misses = 0;
      for (SharedLine line : lines) {
        misses += line.falseMisses();
        worst = line.falseMisses() > worst.falseMisses() ? line : worst;
      }
      String id = Sha256.shortName(cause(worst));
      double perThousand = 1000.0 * misses / Math.max(1, accesses);
      groups.add(
          new FalseSharing(
              id, worst, lines.size(), misses, perThousand, Cure.of(worst, lineBytes)));
    }
    groups.sort(
        Comparator.comparing(FalseSharing::isWorthFixing)
            .thenComparingLong(FalseSharing::misses)
            .reversed());
    return groups;
  }

  private static List<String> cause(SharedLine line) {
    SharedLine.Pair pair = line.pairs().get(0);
    List<String> cause = new ArrayList<>(Places.pair(pair.access(), pair.other()));
    // Each byte of a global without a symbol has a name of its own.
    Variable variable = pair.variable();
    cause.add(
        variable.kind() == Variable.Kind.GLOBAL && variable.size() == 0 ? "" : variable.name());
    return cause;
  }

  public SharedLine.Pair pair() {
    return worst.pairs().get(0);
  }

  public String variable() {
    String name = pair().variable().name();
    return name.isEmpty() ? Numbers.hex(worst.address()) : name;
  }

  public boolean isWorthFixing() {
    return whyNotWorthFixing().isEmpty();
  }

  /** A sentence, or nothing if it is. */
  public String whyNotWorthFixing() {
    if (!isProgramsLayout()) {
      return "A system library lays this memory out.";
    }
    if (misses < MIN_MISSES || perThousand < MIN_PER_THOUSAND) {
      return "It causes too few misses to matter.";
    }
    return worst.falseMisses() < worst.trueMisses()
        ? "Most misses on this line are true, so it would still change hands."
        : "";
  }

  /** Whether the user can change the layout: the variable or the access is the program's. */
  public boolean isProgramsLayout() {
    Variable variable = pair().variable();
    List<SourceFrame> stack = pair().access().stack();
    return (variable.kind() != Variable.Kind.UNKNOWN && !variable.system())
        || stack.isEmpty()
        || !stack.get(0).system();
  }

  public String rate() {
    return Numbers.readable(perThousand) + " per thousand accesses";
  }

  public String headline() {
    return "false sharing of "
        + variable()
        + " caused "
        + Numbers.count(misses, "coherence miss")
        + (lines == 1 ? "" : " in " + Numbers.count(lines, "line"))
        + ", "
        + rate();
  }

  public String otherAccess() {
    return Places.actor(pair().other()) + " writes other bytes of the same cache line";
  }
}
