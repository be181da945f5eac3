package dev.faultline.analyzer.rules;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A race or a bug, as suppressions see it.
 *
 * @param kinds {@link #RACE} or a bug's kind. A race with a free has both, so that a rule hides it
 *     together with its bug
 * @param stacks one for each access or place, innermost first
 * @param locations the frames by which reports name those
 */
record Case(
    Set<String> kinds,
    List<List<SourceFrame>> stacks,
    List<SourceFrame> locations,
    Variable variable) {
  static final String RACE = "race";
  static final List<String> KINDS =
      Stream.concat(Stream.of(RACE), Arrays.stream(Bug.Kind.values()).map(Bug.Kind::label))
          .toList();

  /** What other tools call a race, and a deadlock. */
  static final List<String> RACES = List.of(RACE, Bug.Kind.USE_AFTER_FREE.label());

  static final List<String> CYCLES =
      List.of(Bug.Kind.DEADLOCK.label(), Bug.Kind.LOCK_ORDER.label());

  static Case of(Finding finding) {
    boolean frees = finding.circumstances().isUseAfterFree();
    return of(
        frees ? Set.of(RACE, Bug.Kind.USE_AFTER_FREE.label()) : Set.of(RACE),
        List.of(finding.access(), finding.other()),
        finding.variable());
  }

  static Case of(Bug bug) {
    String kind = bug.kind().label();
    return of(
        bug.circumstances().isUseAfterFree() ? Set.of(RACE, kind) : Set.of(kind),
        bug.places().stream().map(Finding.Related::site).toList(),
        bug.variable());
  }

  private static Case of(Set<String> kinds, List<AccessSite> sites, Variable variable) {
    return new Case(
        kinds,
        sites.stream()
            .map(site -> site.stack().isEmpty() ? List.of(site.location()) : site.stack())
            .toList(),
        sites.stream().map(AccessSite::location).toList(),
        variable);
  }

  boolean isAnyOf(Collection<String> wanted) {
    return !Collections.disjoint(kinds, wanted);
  }

  Stream<SourceFrame> frames() {
    return stacks.stream().flatMap(List::stream);
  }
}
