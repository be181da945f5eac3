package dev.faultline.reports;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Circumstances.Origin;
import dev.faultline.models.result.Circumstances.Side;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import java.util.List;
import java.util.stream.IntStream;

/** Results that only the page's tests need. */
final class PageSamples {
  private PageSamples() {}

  /** An access in bank.c, with the innermost function first and on line 10. */
  static AccessSite called(int thread, String... functions) {
    List<SourceFrame> stack =
        IntStream.range(0, functions.length)
            .mapToObj(at -> Samples.frame(functions[at], "bank.c", 10 + at))
            .toList();
    return new AccessSite(thread, 0x401000, stack.get(0), stack, List.of());
  }

  static Analysis check(List<Finding> races, List<Bug> bugs, List<Bugs.Hang> hangs) {
    Analysis plain =
        Samples.analysis(List.of("./app"), List.of(Samples.scheme("all", true, races)), List.of());
    return new Analysis(
            plain.run(),
            plain.schemes(),
            plain.sharing(),
            plain.sharingLineBytes(),
            plain.activity(),
            plain.synchronisation(),
            plain.unusedRules(),
            plain.caveats(),
            plain.coverage(),
            new Bugs(true, bugs, 0, hangs),
            Exploration.NONE)
        .asCheck();
  }

  /**
   * Thread 2 does something to a balance under the wrong lock, after thread 1 read it under none.
   */
  static Finding race(String action) {
    List<Side> sides =
        List.of(new Side(action, List.of("`stats_mu`")), new Side("read", List.of()));
    return race(
        new Circumstances(
            teller(),
            sides,
            "`balance` is guarded by `mu`.",
            List.of(List.of("./tests", "--fast"))));
  }

  static Bug bug(Bug.Kind kind, String function, String doubt) {
    List<Finding.Related> places =
        List.of(
            new Finding.Related("waits for `mu`", called(2, "lock", function)),
            new Finding.Related("holds `mu`", called(1, "lock")));
    return new Bug(
        kind,
        "Something is wrong with `mu`.",
        1,
        Samples.global("mu", 0, 40),
        places,
        doubt,
        new Circumstances(teller(), List.of(), "", List.of()));
  }

  /** Every text of a bug, a hang and their circumstances is {@code text}. */
  static Analysis checkWithEverywhere(String text) {
    AccessSite site = Samples.access(2, text, text, 5);
    Side side = new Side(text, List.of(text));
    Circumstances all =
        new Circumstances(
            List.of(new Origin(2, text, 0, site.stack())),
            List.of(side, side),
            text,
            List.of(List.of(text)));
    List<Finding.Related> places = List.of(new Finding.Related(text, site));
    Bug bug = new Bug(Bug.Kind.DEADLOCK, text, 1, Samples.global(text, 0, 8), places, text, all);
    return check(List.of(race(all)), List.of(bug), List.of(new Bugs.Hang(places, all)));
  }

  private static List<Origin> teller() {
    return List.of(new Origin(2, "teller", 0, called(0, "open_bank", "main").stack()));
  }

  private static Finding race(Circumstances circumstances) {
    Finding plain = Samples.finding("balance", 3, called(2, "add", "deposit"), called(1, "sum"));
    return new Finding(
        plain.kind(),
        plain.count(),
        plain.address(),
        plain.size(),
        plain.variable(),
        plain.access(),
        plain.other(),
        plain.threads(),
        plain.timeline(),
        List.of(),
        List.of(),
        "",
        "",
        circumstances);
  }
}
