package dev.faultline.analyzer.findings;

import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Gathers the bugs of all processes. */
public final class BugTally {
  private final List<Bug> found = new ArrayList<>();
  private final List<Bugs.Hang> hangs = new ArrayList<>();
  private boolean searched;

  /** Takes what the search of one process gave, which may be nothing. */
  public void add(Bugs ofProcess) {
    searched |= ofProcess.searched();
    found.addAll(ofProcess.found());
    hangs.addAll(ofProcess.hangs());
  }

  public Bugs result() {
    return new Bugs(
        searched,
        found.stream().sorted(Comparator.comparing(Bug::kind)).toList(),
        0,
        List.copyOf(hangs));
  }
}
