package dev.faultline.reports.digest;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.text.Words;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * What stays the same about one side of a race, or one place of a bug, when lines shift and the
 * program is rebuilt. It holds no line, since runs differ in which lines of a function they catch.
 *
 * @param kind {@link #RACE}, or the kind of a bug
 * @param member the struct's member; empty if there is none, or it is not known
 * @param file the source file's name, without its folder
 */
public record Identity(String kind, String variable, String member, String function, String file) {
  public static final String RACE = "race";

  /** A line, an offset, or the number of a thread or descriptor. */
  private static final Pattern NUMBER_IN_NAME =
      Pattern.compile(":\\d+\\b|\\+0x\\p{XDigit}+|\\+\\d+$|(?<=thread|descriptor) \\d+");

  /** Compilers number lambdas and outlined bodies in the order of the source. */
  private static final Pattern SERIAL = Pattern.compile("(#|\\.|\\$_)\\d+");

  private static final Pattern QUOTED = Pattern.compile("`[^`]*`");

  public static List<Identity> of(Finding finding) {
    String variable = steady(finding.variable().name());
    String member = RacyVariable.field(finding);
    return List.of(
        at(finding.access(), RACE, variable, member), at(finding.other(), RACE, variable, member));
  }

  public static List<Identity> of(Bug bug) {
    // Which lock of a cycle is the bug's variable depends on the schedule.
    boolean isCycle = bug.kind().isCycle();
    return bug.places().stream()
        .map(
            place ->
                at(
                    place.site(),
                    bug.kind().label(),
                    steady(isCycle ? locksIn(place.role()) : bug.variable().name()),
                    ""))
        .toList();
  }

  Identity withoutMember() {
    return new Identity(kind, variable, "", function, file);
  }

  private static Identity at(AccessSite site, String kind, String variable, String member) {
    SourceFrame frame = site.location();
    String function =
        frame.function().isEmpty()
            ? Places.brief(site)
            : SERIAL.matcher(frame.function()).replaceAll("");
    return new Identity(kind, variable, member, function, Words.fileName(frame.file()));
  }

  private static String locksIn(String role) {
    return QUOTED.matcher(role).results().map(lock -> lock.group()).collect(Collectors.joining());
  }

  private static String steady(String name) {
    return NUMBER_IN_NAME.matcher(name).replaceAll("");
  }
}
