package dev.faultline.reports.html;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.SitePair;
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

  public static String of(SitePair site) {
    SearchTerms all = new SearchTerms();
    for (SitePair.Raised raised : site.findings()) {
      Finding finding = raised.finding();
      all.terms.add(finding.kind().name());
      all.add(finding.access());
      all.add(finding.other());
      all.add(finding.variable());
    }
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

  private String text() {
    frames.forEach(frame -> terms.add(Words.shortened(frame.function(), MAX_FUNCTION_LENGTH)));
    frames.forEach(frame -> terms.add(Places.full(frame)));
    return Words.shortened(String.join(" ", terms), MAX_LENGTH);
  }
}
