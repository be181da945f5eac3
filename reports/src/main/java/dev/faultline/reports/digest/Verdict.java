package dev.faultline.reports.digest;

import static dev.faultline.reports.text.Numbers.count;

import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Sums a digest up. */
record Verdict(Digest digest) {
  String text() {
    List<String> sentences = new ArrayList<>();
    if (hasHang()) {
      sentences.add("The program was stopped, and may have hung.");
    }
    Exploration search = digest.analysis().exploration();
    if (search.hasFailed()) {
      sentences.add(
          "The program "
              + search.failure()
              + (search.tries() == 1
                  ? " on its usual schedule."
                  : " on the schedule of try " + Numbers.count(search.tries()) + "."));
    } else if (search.tries() > 0) {
      sentences.add(
          "No schedule failed in "
              + Numbers.count(search.tries())
              + (search.tries() == 1 ? " try." : " tries."));
    }
    if (digest.isCheck()) {
      sentences.addAll(ofCheck());
    } else {
      if (!digest.bugs().isEmpty()) {
        sentences.add("Found " + Words.list(bugCounts()) + ".");
      }
      sentences.add(ofSchemes());
      long uncertain =
          digest.sitePairs().stream().filter(pair -> pair.shown().isUncertain()).count();
      if (uncertain > 0) {
        sentences.add(is(uncertain, "site") + " uncertain.");
      }
    }
    if (digest.hasBaseline()) {
      int knownBugs = digest.analysis().bugs().found().size() - digest.bugs().size();
      sentences.add(is(digest.knownRaces().size() + knownBugs, "finding") + " in the baseline.");
    }
    return String.join(" ", sentences);
  }

  private List<String> ofCheck() {
    List<String> found = new ArrayList<>();
    if (!digest.races().isEmpty()) {
      found.add(count(digest.races().size(), fresh() + "data race"));
    }
    found.addAll(bugCounts());
    List<String> sentences = new ArrayList<>();
    if (found.isEmpty()) {
      String what = digest.analysis().bugs().searched() ? "data race or other bug" : "data race";
      sentences.add((hasHang() ? "Until then, no " : "No ") + fresh() + what + " was found.");
    } else {
      sentences.add("Found " + Words.list(found) + ".");
    }
    long uncertain =
        digest.races().stream().filter(RacyVariable::isUncertain).count()
            + digest.bugs().stream().filter(Bug::isUncertain).count();
    if (uncertain > 0) {
      sentences.add(is(uncertain, "finding") + " uncertain.");
    }
    falseSharing().ifPresent(clause -> sentences.add(clause + "."));
    return sentences;
  }

  private List<String> bugCounts() {
    List<String> counts = new ArrayList<>();
    List<Bug> bugs = digest.bugs();
    for (Bug.Kind kind : Bug.Kind.values()) {
      long number = bugs.stream().filter(bug -> bug.kind() == kind).count();
      if (number > 0) {
        counts.add(count(number, fresh() + noun(kind)));
      }
    }
    return counts;
  }

  private static String noun(Bug.Kind kind) {
    return switch (kind) {
      case DEADLOCK -> "deadlock";
      case USE_AFTER_FREE -> "use-after-free bug";
      case MUTEX_MISUSE -> "mutex misuse";
      case LOCK_ORDER -> "lock-order inversion";
      case SIGNAL_UNSAFE -> "signal-unsafe call";
      case THREAD_LEAK -> "thread leak";
    };
  }

  private String ofSchemes() {
    List<String> raising = new ArrayList<>();
    List<String> yardsticks = new ArrayList<>();
    List<String> predicting = new ArrayList<>();
    for (SchemeResult result : digest.analysis().schemes()) {
      if (result.findings().stream().anyMatch(finding -> finding.kind().predicted())) {
        predicting.add(result.scheme().id());
      }
      if (result.findings().stream().anyMatch(finding -> !finding.kind().predicted())) {
        (result.scheme().yardstick() ? yardsticks : raising).add(result.scheme().id());
      }
    }
    List<SitePair> pairs = digest.sitePairs();
    long predicted = pairs.stream().filter(SitePair::predicted).count();
    long races = pairs.stream().filter(pair -> pair.yardstickOnly() && !pair.predicted()).count();
    List<String> clauses = new ArrayList<>();
    if (!raising.isEmpty()) {
      String who = raising.size() > 3 ? count(raising.size(), "scheme") : Words.list(raising);
      clauses.add(
          count(pairs.size() - races - predicted, "site")
              + " would raise an exception under "
              + who);
    } else if (races + predicted == 0) {
      clauses.add("No exception was raised");
    }
    if (races > 0) {
      clauses.add(racingSites(races, clauses) + " found by " + Words.list(yardsticks));
    }
    if (predicted > 0) {
      clauses.add(racingSites(predicted, clauses) + " predicted by " + Words.list(predicting));
    }
    falseSharing().ifPresent(clauses::add);
    int last = clauses.size() - 1;
    String head = last == 0 ? "" : String.join(", ", clauses.subList(0, last)) + ", and ";
    return head + clauses.get(last) + ".";
  }

  private static String racingSites(long number, List<String> earlierClauses) {
    String noun = earlierClauses.isEmpty() ? "racing site" : "more racing site";
    return count(number, noun) + (number == 1 ? " was" : " were");
  }

  private Optional<String> falseSharing() {
    int lines = digest.worthFixing().stream().mapToInt(FalseSharing::lines).sum();
    return lines == 0 ? Optional.empty() : Optional.of(is(lines, "cache line") + " falsely shared");
  }

  private boolean hasHang() {
    return !digest.analysis().bugs().hangs().isEmpty();
  }

  private String fresh() {
    return digest.hasBaseline() ? "new " : "";
  }

  private static String is(long number, String noun) {
    return count(number, noun) + (number == 1 ? " is" : " are");
  }
}
