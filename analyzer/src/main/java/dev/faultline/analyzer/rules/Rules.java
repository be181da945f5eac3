package dev.faultline.analyzer.rules;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** A rules file: what to suppress, and synchronisation that a binary does not show. Immutable. */
public final class Rules {
  public static final Rules NONE = new Rules(List.of());

  private static final String LIBRARIES = "libraries.rules";

  private final List<Rule> rules;

  private Rules(List<Rule> rules) {
    this.rules = rules;
  }

  /** Throws a {@link RulesException} for a mistake in the file. */
  public static Rules read(Path file) {
    return parse(file.toString(), SmallFiles.read(file, "rules file"));
  }

  /** Those that Faultline ships, for common libraries. */
  public static Rules ofLibraries() {
    try (InputStream in = Objects.requireNonNull(Rules.class.getResourceAsStream(LIBRARIES))) {
      return parse(LIBRARIES, new String(in.readAllBytes(), StandardCharsets.UTF_8));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  /** Parses the text of a rules file, which messages call {@code name}. */
  public static Rules parse(String name, String text) {
    List<String> lines = text.lines().toList();
    List<Rule> rules = new ArrayList<>();
    for (int index = 0; index < lines.size(); index++) {
      RuleParser.parse(name + ":" + (index + 1), lines.get(index)).ifPresent(rules::add);
    }
    return new Rules(List.copyOf(rules));
  }

  /** These, and those of a file in ThreadSanitizer's or Valgrind's format. */
  public Rules withSuppressions(Path file) {
    return withSuppressions(file.toString(), SmallFiles.read(file, "suppressions file"));
  }

  Rules withSuppressions(String name, String text) {
    return new Rules(
        Stream.concat(rules.stream(), SuppressionsFile.parse(name, text).stream()).toList());
  }

  /** In the file's order. */
  public List<Rule> all() {
    return rules;
  }

  /** The functions and macros that a recording must know of. */
  public List<DeclaredFunction> declaredFunctions() {
    return rules.stream().flatMap(rule -> rule.declared().stream()).distinct().toList();
  }

  /** Every rule that suppresses a finding; empty when the finding stands. */
  public List<Rule> suppressing(Finding finding) {
    return rules.isEmpty() ? List.of() : suppressing(Case.of(finding));
  }

  public List<Rule> suppressing(Bug bug) {
    return suppressing(Case.of(bug));
  }

  private List<Rule> suppressing(Case found) {
    return rules.stream().filter(rule -> rule.suppresses(found)).toList();
  }

  /** The first rule that declares a variable atomic. */
  public Optional<Rule> declaringAtomic(String variableName) {
    return rules.stream().filter(rule -> rule.declaresAtomic(variableName)).findFirst();
  }
}
