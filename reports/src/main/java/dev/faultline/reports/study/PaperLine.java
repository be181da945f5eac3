package dev.faultline.reports.study;

import dev.faultline.models.result.Metric;
import dev.faultline.reports.papers.Paper;
import java.util.List;
import java.util.Optional;

/**
 * A paper's figure for one program, or its mean, beside the study's.
 *
 * @param workload the one that stands for the program; empty for the mean, or if there is none
 * @param note why it was not compared, why it is far away, or what a mean covers
 */
record PaperLine(
    String program,
    String workload,
    Optional<Paper.Printed> printed,
    Optional<Metric> here,
    Optional<Counts> counts,
    Verdict verdict,
    String note) {
  private static final double FACTOR = 2;

  enum Verdict {
    MATCHED("matched"),
    /** The paper prints 0, and so would the study at that precision. */
    BOTH_ZERO("both zero"),
    APART("apart"),
    NOT_COMPARED("not compared"),
    /** The paper gives only a mean, to which this program contributes. */
    NOT_GIVEN("not given");

    final String word;

    Verdict(String word) {
      this.word = word;
    }

    static Verdict of(Paper.Printed paper, double here) {
      if (paper.value() == 0) {
        return Math.abs(here) < paper.rounding() ? BOTH_ZERO : APART;
      }
      double ratio = here / paper.value();
      return ratio >= 1 / FACTOR && ratio <= FACTOR ? MATCHED : APART;
    }

    boolean matches() {
      return this == MATCHED || this == BOTH_ZERO;
    }

    boolean wasCompared() {
      return matches() || this == APART;
    }
  }

  /** The two numbers behind a ratio, and the instructions in which they arose. */
  record Counts(double part, double whole, double instructions) {
    static Counts sum(List<Counts> all) {
      return new Counts(
          all.stream().mapToDouble(Counts::part).sum(),
          all.stream().mapToDouble(Counts::whole).sum(),
          all.stream().mapToDouble(Counts::instructions).sum());
    }
  }

  boolean isMean() {
    return program.equals(Paper.MEAN);
  }

  /** The study's figure over the paper's. */
  Optional<Double> ratio() {
    return printed
        .filter(paper -> paper.value() != 0 && verdict.wasCompared())
        .flatMap(paper -> here.map(metric -> metric.value() / paper.value()));
  }
}
