package dev.faultline.models.schemes.vulcan;

import com.carrotsearch.hppc.LongHashSet;
import dev.faultline.models.Host;
import dev.faultline.models.machine.core.Access;
import dev.faultline.models.machine.core.MemoryModel;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.settings.Setting;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Counts and explains cycles. A cycle is a list of dependences. Program order leads from the
 * destination of each to the source of the next, and the last one closes it.
 */
final class Violations {
  private static final ExceptionKind SCV =
      new ExceptionKind("SCV", "sequential consistency violation");
  private static final ExceptionKind MISSED =
      new ExceptionKind("SCV-missed", "sequential consistency violation that Vulcan misses");
  private static final long MIXER = 0x9e3779b97f4a7c15L;

  private final Host host;
  private final MemoryModel model;
  private final List<Dependence> reused = new ArrayList<>();
  private final LongHashSet siteSets = new LongHashSet();

  // The access that closed the hardware's latest cycle.
  private int closingCore = -1;
  private long closingSequence;

  long total;
  long lost;
  long exact;
  long missed;

  Violations(Host host, MemoryModel model) {
    this.host = host;
    this.model = model;
  }

  /** The number of different sets of sites among the hardware's cycles. */
  int unique() {
    return siteSets.size();
  }

  List<Dependence> emptyCycle() {
    reused.clear();
    return reused;
  }

  void twoCoreCycle(Dependence first, Dependence closing) {
    if (first.unseen || closing.unseen) {
      lost++;
      return;
    }
    total++;
    siteSets.add(hash(first) + hash(closing));
    closingCore = closing.destination.core;
    closingSequence = closing.destination.sequence;
    List<Dependence> cycle = emptyCycle();
    cycle.add(first);
    cycle.add(closing);
    raise(SCV, cycle);
  }

  /**
   * Takes the exact search's cycle, after the hardware has seen the same access.
   *
   * @param repeat whether an earlier access of the thread has closed the same cycle
   */
  void exactCycle(List<Dependence> cycle, boolean repeat) {
    exact++;
    Access closing = cycle.get(cycle.size() - 1).destination;
    if (!repeat && (closing.core != closingCore || closing.sequence != closingSequence)) {
      missed++;
      raise(MISSED, cycle);
    }
  }

  void restartCounts() {
    total = 0;
    lost = 0;
    exact = 0;
    missed = 0;
    siteSets.clear();
  }

  private static long hash(Dependence dependence) {
    long mixed = (dependence.source.site * MIXER + dependence.destination.site + 1) * MIXER;
    return (mixed ^ (mixed >>> Integer.SIZE)) * MIXER;
  }

  private void raise(ExceptionKind kind, List<Dependence> cycle) {
    Dependence closing = cycle.get(cycle.size() - 1);
    Host.Detail detail =
        host.exception(kind)
            .at(closing.address, closing.size)
            .by(closing.destination.thread, closing.destination.site)
            .after(closing.source.thread, closing.source.site)
            .raise();
    if (detail != null) {
      explain(cycle, detail);
    }
  }

  private void explain(List<Dependence> cycle, Host.Detail detail) {
    Set<String> fences = new LinkedHashSet<>();
    Access earlier = cycle.get(cycle.size() - 1).destination;
    for (int i = 0; i < cycle.size(); i++) {
      Access later = cycle.get(i).source;
      detail.related(role(earlier, "first"), earlier.thread, earlier.site);
      detail.related(role(later, "second"), later.thread, later.site);
      if (earlier.mayBePassedBy(later, model)) {
        fences.add("between " + name(earlier) + " and " + name(later));
      }
      earlier = cycle.get(i).destination;
    }
    Access passed = cycle.get(cycle.size() - 1).destination;
    detail.note(
        ("In thread " + passed.thread + ", " + name(cycle.get(0).source) + " took effect before ")
            + (name(passed) + ", which comes first in the program."));
    if (!fences.isEmpty()) {
      detail.note(
          ("A fence " + String.join(", and one ", fences) + (fences.size() > 1 ? "," : ""))
              + " would break the cycle.");
    }
    detail.note(
        ("This is predicted for the modelled machine (vulcan.model=" + Setting.format(model))
            + "). It did not happen in the recorded run.");
  }

  private static String role(Access end, String rank) {
    return "this " + verb(end) + " is thread " + end.thread + "'s " + rank + " access in the cycle";
  }

  private String name(Access end) {
    AccessSite site = host.describe(end.thread, end.site);
    SourceFrame frame = site.location();
    String file = frame.file().substring(frame.file().lastIndexOf('/') + 1);
    String place;
    if (frame.line() > 0) {
      place = (file.isEmpty() ? "line " : file + ":") + frame.line();
    } else {
      place = (frame.function() + " 0x" + Long.toHexString(site.pc())).strip();
    }
    return "the " + verb(end) + " at " + place;
  }

  private static String verb(Access end) {
    return end.isWrite() ? "write" : "read";
  }
}
