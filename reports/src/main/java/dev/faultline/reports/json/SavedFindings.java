package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Identity;

/** Reads what {@link FindingsJson} wrote. */
final class SavedFindings {
  private SavedFindings() {}

  static Finding finding(Node finding) {
    Node timeline = finding.get("timeline");
    return new Finding(
        new ExceptionKind(
            finding.text("kind"), finding.text("meaning"), finding.isTrue("predicted")),
        finding.whole("count"),
        finding.hex("address"),
        finding.integer("size"),
        variable(finding.get("variable")),
        access(finding.get("access")),
        access(finding.get("other")),
        finding.integers("threads"),
        new Finding.Timeline(
            timeline.whole("region_start"),
            timeline.whole("other_region_start"),
            timeline.isTrue("other_region_active"),
            timeline.whole("raised_at")),
        finding.list("related", SavedFindings::related),
        finding.texts("notes"),
        finding.text("member"),
        finding.text("doubt"),
        circumstances(finding.get("circumstances")));
  }

  static Bug bug(Node bug) {
    return new Bug(
        bug.constant("kind", Bug.Kind.class),
        bug.text("message"),
        bug.whole("count"),
        variable(bug.get("variable")),
        bug.list("places", SavedFindings::related),
        bug.text("doubt"),
        circumstances(bug.get("circumstances")));
  }

  static Bugs.Hang hang(Node hang) {
    return new Bugs.Hang(
        hang.list("places", SavedFindings::related), circumstances(hang.get("circumstances")));
  }

  static Identity identity(Node identity) {
    return new Identity(
        identity.text("kind"),
        identity.text("variable"),
        identity.text("member"),
        identity.text("function"),
        identity.text("file"));
  }

  static Variable variable(Node variable) {
    return new Variable(
        variable.constant("kind", Variable.Kind.class),
        variable.text("name"),
        variable.whole("offset"),
        variable.whole("size"),
        variable.list("allocation", SavedFindings::frame),
        variable.isTrue("system"));
  }

  static SourceFrame frame(Node frame) {
    return new SourceFrame(
        frame.text("function"),
        frame.text("file"),
        frame.integer("line"),
        frame.integer("column"),
        frame.text("binary"),
        frame.hex("offset"),
        frame.isTrue("inlined"),
        frame.isTrue("system"));
  }

  private static AccessSite access(Node access) {
    return new AccessSite(
        access.integer("thread"),
        access.hex("pc"),
        frame(access.get("location")),
        access.list("stack", SavedFindings::frame),
        access.list("code", line -> new AccessSite.CodeLine(line.hex("pc"), line.text("text"))));
  }

  private static Finding.Related related(Node related) {
    return new Finding.Related(related.text("role"), access(related.get("access")));
  }

  private static Circumstances circumstances(Node circumstances) {
    return new Circumstances(
        circumstances.list(
            "threads",
            origin ->
                new Circumstances.Origin(
                    origin.integer("thread"),
                    origin.text("name"),
                    origin.integer("creator"),
                    origin.list("creation", SavedFindings::frame))),
        circumstances.list(
            "sides", side -> new Circumstances.Side(side.text("action"), side.texts("locks"))),
        circumstances.text("advice"),
        circumstances.list(
            "commands", command -> command.items().stream().map(Node::scalar).toList()));
  }
}
