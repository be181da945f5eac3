package dev.faultline.reports.json;

import static dev.faultline.reports.json.FindingsJson.briefAccess;
import static dev.faultline.reports.json.FindingsJson.frame;
import static dev.faultline.reports.json.FindingsJson.variable;
import static dev.faultline.reports.text.Numbers.hex;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Traffic;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.FalseSharing;
import dev.faultline.reports.digest.Identity;
import java.io.IOException;
import java.io.Writer;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Writes report.json. docs/report.schema.json describes every field. */
public final class JsonReport {
  /** Raised when a field is removed or changes its meaning, and not when one is added. */
  static final int SCHEMA_VERSION = 1;

  private JsonReport() {}

  public static void write(Digest digest, Writer out) throws IOException {
    Analysis analysis = digest.analysis();
    KeptFindings kept = new KeptFindings(digest);
    new JsonObject()
        .with("schema_version", SCHEMA_VERSION)
        .with("verdict", digest.verdict())
        .with("run", run(analysis.run()))
        .with("coverage", coverage(analysis.coverage()))
        .with("caveats", analysis.caveats())
        .with("unused_rules", analysis.unusedRules())
        .with("left_out", kept.leftOut())
        .with("bugs_searched", analysis.bugs().searched())
        .with("bugs_suppressed", analysis.bugs().suppressed())
        .with("bugs", kept.bugs())
        .with("hangs", analysis.bugs().hangs(), FindingsJson::hang)
        .with("exploration", FindingsJson.exploration(analysis.exploration()))
        .with("races", kept.races())
        .with("sites", kept.sites(), FindingsJson::sitePair)
        .with("schemes", analysis.schemes(), result -> scheme(result, digest, kept))
        .with("line_bytes", analysis.sharingLineBytes())
        .with("false_sharing", digest.falseSharing(), JsonReport::falseSharing)
        .with("shared_lines", analysis.sharing(), JsonReport::sharedLine)
        .with("waits", analysis.activity().waits(), JsonReport::waits)
        .with("synchronisation", analysis.synchronisation(), JsonReport::atomic)
        .with("identities", identities(analysis), FindingsJson::identity)
        .writeIndented(out);
  }

  /** Those of the findings that are left out too, or a baseline would take them for new. */
  private static List<Identity> identities(Analysis analysis) {
    Set<Identity> identities = new LinkedHashSet<>();
    analysis.bugs().found().forEach(bug -> identities.addAll(Identity.of(bug)));
    for (SchemeResult result : analysis.schemes()) {
      result.findings().forEach(finding -> identities.addAll(Identity.of(finding)));
    }
    return List.copyOf(identities);
  }

  private static JsonObject run(Analysis.Run run) {
    return new JsonObject()
        .with("version", run.version())
        .with("check", run.isCheck())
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

  private static JsonObject scheme(SchemeResult result, Digest digest, KeptFindings kept) {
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
        .with("findings", kept.findings(result));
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
        .with("meaning", pair.kind().meaning())
        .with("count", pair.count())
        .with("variable", pair.variable().label())
        .with("offset", pair.offset())
        .with("access", briefAccess(pair.access()))
        .with("other_offset", pair.otherOffset())
        .with("other", briefAccess(pair.other()))
        .with("missed", side(pair.missed(), pair.access()))
        .with("took", side(pair.took(), pair.other()));
  }

  private static JsonObject side(SharedLine.Side side, AccessSite site) {
    List<SourceFrame> inner =
        site.stack().stream().takeWhile(frame -> !frame.equals(site.location())).toList();
    return new JsonObject()
        .with("threads", side.threads())
        .with("offset_mask", hex(side.offsets()))
        .with("member", side.member())
        .with("system_frames", inner, FindingsJson::frame);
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
