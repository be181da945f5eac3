package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.Sources;
import dev.faultline.reports.text.Sha256;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Names for findings that outlive a run. They hold no address, thread, count or folder, and a
 * line's text stands for its number when the source is at hand, so edits above it change nothing.
 */
final class Fingerprints {
  /** A finding's places, in any order, and words that tell it from others at the same places. */
  record Subject(List<AccessSite> sites, List<String> words) {}

  private Fingerprints() {}

  /** Findings that read the same are numbered by their order in the source, not by their rank. */
  static List<String> of(List<Subject> findings, Sources sources) {
    List<String> names = new ArrayList<>();
    List<Integer> inSourceOrder = new ArrayList<>();
    for (Subject finding : findings) {
      inSourceOrder.add(names.size());
      Stream<String> places = finding.sites.stream().map(site -> identity(site, sources)).sorted();
      names.add(Sha256.shortName(Stream.concat(places, finding.words.stream()).toList()));
    }
    inSourceOrder.sort(Comparator.comparingLong(index -> lines(findings.get(index))));
    Map<String, Integer> seen = new HashMap<>();
    for (int index : inSourceOrder) {
      names.set(index, names.get(index) + ":" + seen.merge(names.get(index), 1, Integer::sum));
    }
    return names;
  }

  private static long lines(Subject finding) {
    LongSummaryStatistics lines =
        finding.sites.stream().mapToLong(site -> site.location().line()).summaryStatistics();
    return lines.getMin() << Integer.SIZE | lines.getMax();
  }

  private static String identity(AccessSite site, Sources sources) {
    SourceFrame frame = site.location();
    List<Sources.Line> source = sources.around(frame, 0);
    String place =
        source.isEmpty()
            ? Places.brief(site)
            : Words.fileName(frame.file()) + "\n" + source.get(0).text().replace(" ", "");
    return frame.function() + "\n" + place;
  }
}
