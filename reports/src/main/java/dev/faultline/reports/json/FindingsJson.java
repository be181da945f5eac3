package dev.faultline.reports.json;

import static dev.faultline.reports.text.Numbers.hex;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Identity;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.RacyVariable;
import dev.faultline.reports.digest.SitePair;
import java.util.Map;

/** The parts of report.json that describe races, bugs and their places. */
final class FindingsJson {
  private FindingsJson() {}

  static JsonObject race(RacyVariable race, boolean isKnown) {
    return new JsonObject()
        .with("id", race.id())
        .with("variable", race.name())
        .with("site", race.first().id())
        .with("site_count", race.pairs().size())
        .with("line_count", race.lines().size())
        .with("counts", counts(race.counts()))
        .with("uncertain", race.isUncertain())
        .with("in_baseline", isKnown)
        .with("commands", race.commands());
  }

  static JsonObject sitePair(SitePair pair) {
    return new JsonObject()
        .with("id", pair.id())
        .with("places", Places.pair(pair.shown().access(), pair.shown().other()))
        .with("variable", pair.variable())
        .with("variables", pair.variables())
        .with("predicted", pair.predicted())
        .with("counts", counts(pair.counts()));
  }

  static JsonObject counts(Map<String, Long> byScheme) {
    JsonObject counts = new JsonObject();
    byScheme.forEach(counts::with);
    return counts;
  }

  static JsonObject bug(Bug bug, boolean isKnown) {
    return new JsonObject()
        .with("kind", bug.kind().label())
        .with("message", bug.message())
        .with("count", bug.count())
        .with("variable", variable(bug.variable()))
        .with("places", bug.places(), FindingsJson::related)
        .with("uncertain", bug.isUncertain())
        .with("doubt", bug.doubt())
        .with("in_baseline", isKnown)
        .with("circumstances", circumstances(bug.circumstances()));
  }

  static JsonObject hang(Bugs.Hang hang) {
    return new JsonObject()
        .with("places", hang.places(), FindingsJson::related)
        .with("circumstances", circumstances(hang.circumstances()));
  }

  static JsonObject exploration(Exploration search) {
    return new JsonObject()
        .with("tries", search.tries())
        .with("failure", search.failure())
        .with(
            "story",
            search.story(),
            scene ->
                new JsonObject()
                    .with("sentence", scene.sentence())
                    .with("forced", scene.isForced())
                    .with("site", access(scene.site())));
  }

  static JsonObject identity(Identity identity) {
    return new JsonObject()
        .with("kind", identity.kind())
        .with("variable", identity.variable())
        .with("member", identity.member())
        .with("function", identity.function())
        .with("file", identity.file());
  }

  private static JsonObject related(Finding.Related related) {
    return new JsonObject().with("role", related.role()).with("access", access(related.site()));
  }

  private static JsonObject circumstances(Circumstances circumstances) {
    return new JsonObject()
        .with(
            "threads",
            circumstances.threads(),
            origin ->
                new JsonObject()
                    .with("thread", origin.thread())
                    .with("name", origin.name())
                    .with("creator", origin.creator())
                    .with("creation", origin.creation(), FindingsJson::frame))
        .with(
            "sides",
            circumstances.sides(),
            side -> new JsonObject().with("action", side.action()).with("locks", side.locks()))
        .with("advice", circumstances.advice())
        .with("commands", circumstances.commands());
  }

  /** Its row in exceptions.csv counts from 1. */
  static JsonObject finding(Finding finding, int row) {
    Finding.Timeline timeline = finding.timeline();
    return new JsonObject()
        .with("site", SitePair.idOf(finding))
        .with("kind", finding.kind().name())
        .with("meaning", finding.kind().meaning())
        .with("predicted", finding.kind().predicted())
        .with("count", finding.count())
        .with("address", hex(finding.address()))
        .with("size", finding.size())
        .with("variable", variable(finding.variable()))
        .with("threads", finding.threads())
        .with("access", access(finding.access()))
        .with("other", access(finding.other()))
        .with(
            "timeline",
            new JsonObject()
                .with("region_start", timeline.regionStart())
                .with("other_region_start", timeline.otherRegionStart())
                .with("other_region_active", timeline.otherRegionActive())
                .with("raised_at", timeline.raisedAt()))
        .with("related", finding.related(), FindingsJson::related)
        .with("notes", finding.notes())
        .with("member", finding.member())
        .with("uncertain", finding.isUncertain())
        .with("doubt", finding.doubt())
        .with("circumstances", circumstances(finding.circumstances()))
        .with("row", row);
  }

  private static JsonObject access(AccessSite site) {
    return briefAccess(site)
        .with("stack", site.stack(), FindingsJson::frame)
        .with(
            "code",
            site.code(),
            line -> new JsonObject().with("pc", hex(line.pc())).with("text", line.text()));
  }

  static JsonObject briefAccess(AccessSite site) {
    return new JsonObject()
        .with("thread", site.thread())
        .with("pc", hex(site.pc()))
        .with("location", frame(site.location()));
  }

  static JsonObject frame(SourceFrame frame) {
    return new JsonObject()
        .with("function", frame.function())
        .with("file", frame.file())
        .with("line", frame.line())
        .with("column", frame.column())
        .with("binary", frame.binary())
        .with("offset", hex(frame.offset()))
        .with("inlined", frame.inlined())
        .with("system", frame.system());
  }

  static JsonObject variable(Variable variable) {
    return new JsonObject()
        .with("kind", variable.kind())
        .with("name", variable.name())
        .with("offset", variable.offset())
        .with("size", variable.size())
        .with("system", variable.system())
        .with("allocation", variable.allocation(), FindingsJson::frame);
  }
}
