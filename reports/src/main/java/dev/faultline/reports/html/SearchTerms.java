package dev.faultline.reports.html;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.RacyVariable;
import dev.faultline.reports.text.Words;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The words by which the filter finds a card, beside those of its heading. */
public final class SearchTerms {
  /** Template names are long, and one variable may race in thousands of stacks. */
  private static final int MAX_LENGTH = 24_000;

  private static final int MAX_FUNCTION_LENGTH = 160;

  private final Set<String> terms = new LinkedHashSet<>();
  private final Set<SourceFrame> frames = new LinkedHashSet<>();

  private SearchTerms() {}

  public static String of(RacyVariable race) {
    SearchTerms all = new SearchTerms();
    for (Finding finding : race.findings().toList()) {
      all.terms.addAll(List.of(finding.kind().name(), finding.member()));
      all.add(finding.access());
      all.add(finding.other());
      all.add(finding.variable());
      all.add(finding.circumstances());
    }
    return all.text();
  }

  public static String of(BugCard bug) {
    SearchTerms all = new SearchTerms();
    for (Finding.Related place : bug.places()) {
      all.terms.add(place.role());
      all.add(place.site());
    }
    all.add(bug.variable());
    all.add(bug.circumstances());
    return all.text();
  }

  public static String of(SharedLine line) {
    SearchTerms all = new SearchTerms();
    for (SharedLine.Pair pair : line.pairs()) {
      all.add(pair.access());
      all.add(pair.other());
      all.terms.addAll(List.of(pair.missed().member(), pair.took().member()));
    }
    line.variables().forEach(occupant -> all.add(occupant.variable()));
    return all.text();
  }

  private void add(AccessSite site) {
    frames.add(site.location());
    frames.addAll(site.stack());
  }

  private void add(Variable variable) {
    terms.add(variable.name());
    frames.addAll(variable.allocation());
  }

  private void add(Circumstances circumstances) {
    circumstances.threads().forEach(origin -> terms.add(origin.name()));
    circumstances.sides().forEach(side -> terms.addAll(side.locks()));
    circumstances.commands().forEach(terms::addAll);
  }

  private String text() {
    frames.forEach(frame -> terms.add(Words.shortened(frame.function(), MAX_FUNCTION_LENGTH)));
    frames.forEach(frame -> terms.add(Places.full(frame)));
    return Words.shortened(String.join(" ", terms), MAX_LENGTH);
  }
}
