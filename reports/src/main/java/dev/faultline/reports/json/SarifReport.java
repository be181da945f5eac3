package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SharedLine;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.FalseSharing;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.text.Words;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Writes SARIF 2.1.0: one result for each site, and one for each cause of false sharing. */
public final class SarifReport {
  private static final String SCHEMA =
      "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
  private static final String FINGERPRINT = "accessPair/v1";

  private enum Rule {
    CONFLICTING_ACCESSES(
        "Conflicting accesses",
        "Two threads access the same bytes, at least one of them writes, and no synchronisation"
            + " orders the accesses.",
        "Guard both accesses with one lock, or make the variable atomic."),
    FALSE_SHARING(
        "False sharing",
        "Threads use different bytes of one cache line, and take the line from each other.",
        "Pad or align the data so that each thread's part has a cache line of its own.");

    private final String title;
    private final String description;
    private final String help;

    Rule(String title, String description, String help) {
      this.title = title;
      this.description = description;
      this.help = help;
    }

    String id() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private final SarifLocations locations;

  private SarifReport(Digest digest) {
    locations = new SarifLocations(digest);
  }

  public static void write(Digest digest, Writer out) throws IOException {
    JsonObject driver =
        new JsonObject()
            .with("name", "Faultline")
            .with("version", digest.analysis().run().version())
            .with("rules", List.of(Rule.values()), SarifReport::rule);
    JsonObject invocation =
        new JsonObject()
            .with("executionSuccessful", true)
            .with(
                "toolExecutionNotifications",
                digest.caveats(),
                caveat -> new JsonObject().with("level", "note").with("message", message(caveat)));
    JsonObject run =
        new JsonObject()
            .with("tool", new JsonObject().with("driver", driver))
            .with("invocations", List.of(invocation))
            .with("columnKind", "unicodeCodePoints")
            .with("results", new SarifReport(digest).results(digest));
    new JsonObject()
        .with("$schema", SCHEMA)
        .with("version", "2.1.0")
        .with("runs", List.of(run))
        .writeIndented(out);
  }

  private static JsonObject rule(Rule rule) {
    return new JsonObject()
        .with("id", rule.id())
        .with("shortDescription", message(rule.title))
        .with("fullDescription", message(rule.description))
        .with("help", message(rule.help));
  }

  private Iterable<JsonObject> results(Digest digest) {
    List<SitePair> sites = digest.sitePairs();
    List<FalseSharing> sharing = digest.worthFixing();
    List<Fingerprints.Accesses> conflicts = new ArrayList<>();
    for (SitePair pair : sites) {
      conflicts.add(new Fingerprints.Accesses(pair.shown().access(), pair.shown().other()));
    }
    List<Fingerprints.Accesses> neighbours = new ArrayList<>();
    for (FalseSharing group : sharing) {
      neighbours.add(new Fingerprints.Accesses(group.pair().access(), group.pair().other()));
    }
    List<String> names = new ArrayList<>(Fingerprints.of(conflicts, digest.sources()));
    names.addAll(Fingerprints.of(neighbours, digest.sources()));
    return () ->
        IntStream.range(0, names.size())
            .mapToObj(
                at ->
                    (at < sites.size()
                            ? site(sites.get(at))
                            : sharing(sharing.get(at - sites.size())))
                        .with(
                            "partialFingerprints",
                            new JsonObject().with(FINGERPRINT, names.get(at))))
            .iterator();
  }

  private JsonObject site(SitePair pair) {
    Finding shown = pair.shown();
    StringBuilder text = new StringBuilder(literal(pair.headline()));
    text.append(", conflicts with ")
        .append(link(pair.earlierAccess() + " at " + Places.brief(shown.other()), 1))
        .append(literal(" (" + pair.tally() + ")."));
    List<JsonObject> related = new ArrayList<>();
    related.add(related(1, shown.other(), pair.earlierAccess()));
    for (Finding.Related more : shown.related()) {
      related.add(related(related.size() + 1, more.site(), more.role()));
      text.append(" See also ").append(link(more.role(), related.size())).append('.');
    }
    if (shown.isUncertain()) {
      text.append(' ').append(literal(shown.doubt()));
    }
    List<JsonObject> stacks = new ArrayList<>();
    stacks.add(stack(shown.access(), "the access that raises"));
    stacks.add(stack(shown.other(), pair.earlierAccess()));
    JsonObject counts = new JsonObject();
    pair.counts().forEach(counts::with);
    return result(
            Rule.CONFLICTING_ACCESSES,
            pair.yardstickOnly() || shown.isUncertain() ? "warning" : "error",
            text.toString())
        .with("locations", List.of(locations.of(shown.access())))
        .with("relatedLocations", related)
        .with("stacks", stacks)
        .with(
            "properties",
            new JsonObject()
                .with("site", pair.id())
                .with("counts", counts)
                .with("predicted", pair.predicted())
                .with("uncertain", shown.isUncertain()));
  }

  private JsonObject sharing(FalseSharing sharing) {
    SharedLine.Pair pair = sharing.pair();
    String text =
        literal(sharing.headline() + ". " + sharing.cure().advice())
            + " See also "
            + link(sharing.otherAccess() + " at " + Places.brief(pair.other()), 1)
            + ".";
    return result(Rule.FALSE_SHARING, "note", text)
        .with("locations", List.of(locations.of(pair.access())))
        .with("relatedLocations", List.of(related(1, pair.other(), sharing.otherAccess())));
  }

  /** The text has been made literal, except for its links. */
  private static JsonObject result(Rule rule, String level, String text) {
    return new JsonObject()
        .with("ruleId", rule.id())
        .with("level", level)
        .with(
            "message",
            new JsonObject()
                .with("text", Character.toUpperCase(text.charAt(0)) + text.substring(1)));
  }

  private JsonObject related(int id, AccessSite site, String role) {
    return locations.of(site).with("id", id).with("message", message(role));
  }

  private JsonObject stack(AccessSite site, String title) {
    return new JsonObject()
        .with("message", message(title))
        .with(
            "frames",
            site.stack(),
            frame -> new JsonObject().with("location", locations.ofFrame(frame)));
  }

  private static JsonObject message(String text) {
    return new JsonObject().with("text", literal(text));
  }

  /** In a SARIF message, brackets make a link and braces make a placeholder. */
  private static String literal(String text) {
    return Words.visible(text)
        .replace("[", "\\[")
        .replace("]", "\\]")
        .replace("{", "{{")
        .replace("}", "}}");
  }

  /** GitHub shows a related location only if the message links to it. */
  private static String link(String text, int relatedLocation) {
    return "[" + literal(text.replace("\\", "\\\\")) + "](" + relatedLocation + ")";
  }
}
