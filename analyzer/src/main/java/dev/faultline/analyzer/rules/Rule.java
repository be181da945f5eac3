package dev.faultline.analyzer.rules;

import java.util.Collection;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One entry of a rules or suppressions file. Two rules are equal only when they are the same entry.
 */
public final class Rule {
  private final String description;
  private final Predicate<Case> suppressed;
  private final @Nullable Glob atomic;
  private final @Nullable DeclaredFunction declared;

  private Rule(
      String description,
      Predicate<Case> suppressed,
      @Nullable Glob atomic,
      @Nullable DeclaredFunction declared) {
    this.description = description;
    this.suppressed = suppressed;
    this.atomic = atomic;
    this.declared = declared;
  }

  static Rule suppression(String description, Collection<String> kinds, Predicate<Case> matches) {
    return new Rule(description, found -> found.isAnyOf(kinds) && matches.test(found), null, null);
  }

  static Rule atomic(String description, String pattern) {
    return new Rule(description, found -> false, new Glob(pattern), null);
  }

  static Rule declaration(String description, DeclaredFunction function) {
    return new Rule(description, found -> false, null, function);
  }

  /** The lock or allocator that it declares, if any. */
  public Optional<DeclaredFunction> declared() {
    return Optional.ofNullable(declared);
  }

  /** Reads {@code file:line: text}. */
  public String describe() {
    return description;
  }

  @Override
  public String toString() {
    return description;
  }

  boolean declaresAtomic(String variableName) {
    return atomic != null && Spellings.ofSymbol(variableName).stream().anyMatch(atomic::matches);
  }

  boolean suppresses(Case found) {
    return suppressed.test(found);
  }
}
