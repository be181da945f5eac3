package dev.faultline.reports.json;

import static dev.faultline.reports.text.Numbers.hex;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.result.Variable;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.FalseSharing;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.digest.SitePair;
import java.io.IOException;
import java.io.Writer;

/** Writes report.json. docs/report.schema.json describes every field. */
public final class JsonReport {
  /** Raised when a field is removed or changes its meaning, and not when one is added. */
  static final int SCHEMA_VERSION = 1;

  private JsonReport() {}

  public static void write(Digest digest, Writer out) throws IOException {
    Analysis analysis = digest.analysis();
    new JsonObject()
        .with("schema_version", SCHEMA_VERSION)
        .with("verdict", digest.verdict())
        .with("run", run(analysis.run()))
        .with("coverage", coverage(analysis.coverage()))
        .with("caveats", analysis.caveats())
        .with("unused_rules", analysis.unusedRules())
        .with("sites", digest.sitePairs(), JsonReport::sitePair)
        .with("schemes", analysis.schemes(), result -> scheme(result, digest))
        .with("line_bytes", analysis.sharingLineBytes())
        .with("false_sharing", digest.falseSharing(), JsonReport::falseSharing)
        .with("shared_lines", analysis.sharing(), JsonReport::sharedLine)
        .with("waits", analysis.activity().waits(), JsonReport::waits)
        .with("synchronisation", analysis.synchronisation(), JsonReport::atomic)
        .writeIndented(out);
  }

  private static JsonObject run(Analysis.Run run) {
    return new JsonObject()
        .with("version", run.version())
        .with("command", run.command())
        .with("trace_bytes", run.traceBytes())
        .with("processes", run.processes())
        .with("threads", run.threads())
        .with("instructions", run.instructions())
        .with("accesses", run.accesses())
        .with("parallelism", run.parallelism())
        .with("complete", run.complete())
        .with("machine", run.machine())
        .with("cores", run.cores())
        .with("schedule", run.schedule())
        .with("seed", run.seed())
        .with("runs", run.runs())
        .with("settings", run.settings(), JsonReport::setting);
  }

  private static JsonObject coverage(Coverage coverage) {
    return new JsonObject()
        .with("samples", coverage.samples())
        .with("replayed_share", coverage.share())
        .with(
            "functions",
            coverage.functions(),
            function ->
                new JsonObject().with("name", function.name()).with("share", function.share()));
  }

  private static JsonObject setting(Analysis.EffectiveSetting setting) {
    return new JsonObject()
        .with("key", setting.key())
        .with("value", setting.value())
        .with("default", setting.isDefault())
        .with("description", setting.description());
  }

  private static JsonObject sitePair(SitePair pair) {
    JsonObject counts = new JsonObject();
    pair.counts().forEach(counts::with);
    return new JsonObject()
        .with("id", pair.id())
        .with("places", Places.pair(pair.shown().access(), pair.shown().other()))
        .with("variable", pair.variable())
        .with("predicted", pair.predicted())
        .with("counts", counts);
  }

  private static JsonObject scheme(SchemeResult result, Digest digest) {
    return new JsonObject()
        .with("id", result.scheme().id())
        .with("title", result.scheme().title())
        .with("paper", result.scheme().paper())
        .with("raises_on", result.scheme().raisesOn())
        .with("yardstick", result.scheme().yardstick())
        .with("limits", result.scheme().limits())
        .with("caveats", result.caveats())
        .with("exceptions", result.exceptions())
        .with("sites", digest.sitePairsOf(result).size())
        .with("suppressed", result.suppressed())
        .with("metrics", result.metrics(), JsonReport::metric)
        .with("traffic", result.traffic(), JsonReport::traffic)
        .with("distributions", result.distributions(), JsonReport::distribution)
        .with("findings", result.findings(), JsonReport::finding);
  }

  private static JsonObject metric(Metric metric) {
    return new JsonObject()
        .with("name", metric.name())
        .with("label", metric.label())
        .with("value", metric.value())
        .with("interval", metric.interval())
        .with("unit", metric.unit())
        .with("meaning", metric.meaning())
        .with("group", metric.group().title())
        .with("layout", metric.group().layout())
        .with("role", metric.role())
        .with("basis", metric.basis());
  }

  private static JsonObject traffic(Traffic traffic) {
    return new JsonObject()
        .with("class", traffic.messageClass())
        .with("meaning", traffic.meaning())
        .with("messages", traffic.messages())
        .with("bytes", traffic.bytes())
        .with("baseline_bytes", traffic.baselineBytes())
        .with("overhead_percent", traffic.overheadPercent())
        .with("interval", traffic.interval());
  }

  private static JsonObject distribution(Distribution distribution) {
    return new JsonObject()
        .with("name", distribution.name())
        .with("unit", distribution.unit())
        .with("meaning", distribution.meaning())
        .with("count", distribution.count())
        .with("mean", distribution.mean())
        .with(
            "percentiles",
            distribution.points(),
            point ->
                new JsonObject().with("percent", point.percent()).with("value", point.value()));
  }

  private static JsonObject finding(Finding finding) {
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
        .with(
            "related",
            finding.related(),
            related ->
                new JsonObject()
                    .with("role", related.role())
                    .with("access", access(related.site())))
        .with("notes", finding.notes())
        .with("member", finding.member())
        .with("uncertain", finding.isUncertain());
  }

  private static JsonObject access(AccessSite site) {
    return briefAccess(site)
        .with("stack", site.stack(), JsonReport::frame)
        .with(
            "code",
            site.code(),
            line -> new JsonObject().with("pc", hex(line.pc())).with("text", line.text()));
  }

  private static JsonObject briefAccess(AccessSite site) {
    return new JsonObject()
        .with("thread", site.thread())
        .with("pc", hex(site.pc()))
        .with("location", frame(site.location()));
  }

  private static JsonObject frame(SourceFrame frame) {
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

  private static JsonObject variable(Variable variable) {
    return new JsonObject()
        .with("kind", variable.kind())
        .with("name", variable.name())
        .with("offset", variable.offset())
        .with("size", variable.size())
        .with("system", variable.system())
        .with("allocation", variable.allocation(), JsonReport::frame);
  }

  private static JsonObject falseSharing(FalseSharing sharing) {
    return new JsonObject()
        .with("id", sharing.id())
        .with("variable", sharing.variable())
        .with("misses", sharing.misses())
        .with("misses_per_thousand_accesses", sharing.perThousand())
        .with("worth_fixing", sharing.isWorthFixing())
        .with("lines", sharing.lines())
        .with("worst_line", hex(sharing.worst().address()))
        .with(
            "cure",
            new JsonObject()
                .with("kind", sharing.cure().kind())
                .with("alignment", sharing.cure().alignment())
                .with("padding_bytes", sharing.cure().paddingBytes())
                .with("advice", sharing.cure().advice()));
  }

  private static JsonObject sharedLine(SharedLine line) {
    return new JsonObject()
        .with("address", hex(line.address()))
        .with("false_misses", line.falseMisses())
        .with("true_misses", line.trueMisses())
        .with(
            "variables",
            line.variables(),
            occupant ->
                new JsonObject()
                    .with("offset", occupant.offset())
                    .with("variable", variable(occupant.variable())))
        .with(
            "uses",
            line.uses(),
            use ->
                new JsonObject()
                    .with("thread", use.thread())
                    .with("read_mask", hex(use.readMask()))
                    .with("write_mask", hex(use.writeMask())))
        .with("pairs", line.pairs(), JsonReport::pair);
  }

  private static JsonObject pair(SharedLine.Pair pair) {
    return new JsonObject()
        .with("kind", pair.kind().name())
        .with("count", pair.count())
        .with("variable", pair.variable().label())
        .with("offset", pair.offset())
        .with("access", briefAccess(pair.access()))
        .with("other_offset", pair.otherOffset())
        .with("other", briefAccess(pair.other()));
  }

  private static JsonObject waits(Activity.Wait wait) {
    return new JsonObject()
        .with("cause", wait.cause())
        .with("location", frame(wait.location()))
        .with("count", wait.count())
        .with("cycles", wait.cycles())
        .with("longest", wait.longest());
  }

  private static JsonObject atomic(Analysis.AtomicLocation atomic) {
    return new JsonObject()
        .with("variable", atomic.variable())
        .with("evidence", atomic.evidence())
        .with("location", frame(atomic.location()));
  }
}
