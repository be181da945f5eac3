package dev.faultline.analyzer.rules;

import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes rules that hide what an analysis found, and that outlive shifted lines. */
public final class RuleWriter {
  /** What would be a wildcard, end the rule or its quotes, or hide in an editor. */
  private static final Pattern UNSAFE = Pattern.compile("[*\"\\p{C}\\p{Zl}\\p{Zp}\\x{fffd}]");

  private static final Pattern BLANK = Pattern.compile("\\h|^#");

  /** Such as "file descriptor 5", whose number may differ in the next run. */
  private static final Pattern NUMBERED = Pattern.compile(" \\d+$");

  private final Map<String, String> commentsByRule = new LinkedHashMap<>();
  private int unnamed;

  private RuleWriter() {}

  /** The text of a rules file. */
  public static String textFor(List<Bug> bugs, List<Finding> races) {
    RuleWriter writer = new RuleWriter();
    for (Bug bug : bugs) {
      writer.cover(Case.of(bug), bug.kind().label());
    }
    races.forEach(race -> writer.cover(Case.of(race), Case.RACE));
    return writer.text();
  }

  private void cover(Case found, String kind) {
    List<String> targets = targets(found, kind);
    for (String anyKind : found.kinds()) {
      if (targets.stream().anyMatch(target -> commentsByRule.containsKey(rule(anyKind, target)))) {
        return;
      }
    }
    if (targets.isEmpty()) {
      unnamed++;
    } else {
      String places =
          found.locations().stream()
              .map(Places::brief)
              .distinct()
              .limit(2)
              .collect(Collectors.joining(" and "));
      commentsByRule.put(rule(kind, targets.get(0)), "# At " + Words.visible(places));
    }
  }

  /** Any one of these hides it. A heap block's name holds a line number, and comes last. */
  private static List<String> targets(Case found, String kind) {
    Variable variable = found.variable();
    boolean isSymbol =
        variable.kind() != Variable.Kind.UNKNOWN
            && variable.size() > 0
            && variable.allocation().isEmpty()
            && !NUMBERED.matcher(variable.name()).find();
    Stream<String> symbol =
        Stream.of(variable.name()).filter(name -> isSymbol && kind.equals(Case.RACE));
    return Stream.of(
            targets(Target.VARIABLE, symbol),
            targets(Target.INNERMOST, found.locations().stream().map(SourceFrame::function)),
            targets(Target.VARIABLE, Stream.of(variable.name())),
            targets(Target.FILE, found.frames().map(frame -> Words.fileName(frame.file()))),
            targets(Target.LIBRARY, found.frames().map(frame -> Words.fileName(frame.binary()))))
        .filter(targets -> !targets.isEmpty())
        .findFirst()
        .orElse(List.of());
  }

  private static List<String> targets(Target target, Stream<String> names) {
    return names
        .filter(name -> !name.isEmpty())
        .map(name -> target.keyword() + " " + pattern(name))
        .toList();
  }

  private static String pattern(String name) {
    String pattern = UNSAFE.matcher(name).replaceAll("?");
    return BLANK.matcher(pattern).find() ? '"' + pattern + '"' : pattern;
  }

  private static String rule(String kind, String target) {
    return "suppress " + kind + " " + target;
  }

  private String text() {
    StringBuilder text =
        new StringBuilder(
            "# These rules hide what Faultline found. Delete each when its cause is fixed.\n");
    commentsByRule.forEach(
        (rule, comment) ->
            text.append('\n').append(comment).append('\n').append(rule).append('\n'));
    if (unnamed > 0) {
      text.append("\n# No rule can name ")
          .append(Numbers.count(unnamed, "more finding"))
          .append(".\n");
    }
    return text.toString();
  }
}
