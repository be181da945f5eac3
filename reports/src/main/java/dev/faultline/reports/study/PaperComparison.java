package dev.faultline.reports.study;

import dev.faultline.reports.papers.Paper;
import java.util.List;

/** A paper's figures beside a study's. */
record PaperComparison(Paper paper, List<FigureComparison> figures) {
  /** For the papers whose schemes the study has. */
  static List<PaperComparison> of(List<Paper> papers, StudyResults results) {
    List<String> schemes = results.outcomes.stream().map(o -> o.scheme().id()).distinct().toList();
    return papers.stream()
        .filter(paper -> paper.figures().stream().anyMatch(f -> schemes.contains(f.scheme())))
        .map(
            paper ->
                new PaperComparison(
                    paper,
                    paper.figures().stream()
                        .map(figure -> new FigureComparison(paper, figure, results))
                        .toList()))
        .toList();
  }

  List<PaperLine> lines() {
    return figures.stream().flatMap(figure -> figure.lines.stream()).toList();
  }

  /** Whether the study has any of the paper's programs, under whatever conditions. */
  boolean sharesPrograms() {
    return lines().stream().anyMatch(line -> !line.workload().isEmpty());
  }
}
