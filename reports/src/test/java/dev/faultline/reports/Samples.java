package dev.faultline.reports;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Activity;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Coverage;
import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.MetricGroup;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Traffic;
import dev.faultline.models.result.Variable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.commons.csv.CSVRecord;

/** Result records for made-up schemes, since the module must know none by name. */
public final class Samples {
  public static final String HOSTILE =
      "=cmd|'/c calc'!A0,\"</script><script>window.hacked=1</script>"
          + "<img src=x onerror=window.hacked=1> naïve 変数 🧵";

  private Samples() {}

  public static SourceFrame frame(String function, String file, int line) {
    return new SourceFrame(function, file, line, 3, "/opt/app", 0x1000 + line, false, false);
  }

  public static AccessSite access(int thread, String function, String file, int line) {
    SourceFrame frame = frame(function, file, line);
    SourceFrame start =
        new SourceFrame("start_thread", "", 0, 0, "/lib/libc.so.6", 99, false, true);
    long pc = 0x401000 + line;
    List<AccessSite.CodeLine> code =
        List.of(
            new AccessSite.CodeLine(pc - 4, "add rax, 1"),
            new AccessSite.CodeLine(pc, "mov qword ptr [rip + 0x2ec9], rax"));
    return new AccessSite(thread, pc, frame, List.of(frame, start), code);
  }

  public static Variable global(String name, long offset, long size) {
    return new Variable(Variable.Kind.GLOBAL, name, offset, size, List.of());
  }

  public static Finding finding(String variable, long count, String file, int line, int otherLine) {
    return finding(
        variable, count, access(2, "update", file, line), access(1, "scan", file, otherLine));
  }

  public static Finding finding(String variable, long count, AccessSite access, AccessSite other) {
    return new Finding(
        ExceptionKind.WAR,
        count,
        0x404040,
        8,
        global(variable, 0, 8),
        access,
        other,
        List.of(1, 2),
        new Finding.Timeline(400, 100, true, 1300),
        List.of(),
        List.of());
  }

  /** A variable whose {@code lines} all race with each other. */
  public static List<Finding> counter(int lines) {
    List<Finding> findings = new ArrayList<>();
    for (int line = 1; line <= lines; line++) {
      for (int other = 1; other <= line; other++) {
        findings.add(finding("hits", 1, "a.c", line, other));
      }
    }
    return findings;
  }

  public static SchemeResult scheme(String id, boolean yardstick, List<Finding> findings) {
    MetricGroup table = MetricGroup.table("Table 1: costs");
    MetricGroup bars = new MetricGroup("Figure 2: slowdown", MetricGroup.Layout.BARS);
    MetricGroup more = MetricGroup.table("Table 1: benefits");
    MetricGroup parts = new MetricGroup("Figure 3: stalls", MetricGroup.Layout.STACKED);
    double scale = id.length();
    Histogram sizes = new Histogram(3);
    for (long size = 1; size <= 100; size++) {
      sizes.recordValue(size);
    }
    return new SchemeResult(
        new SchemeInfo(id, "Scheme " + id, "A paper", "a conflict", yardstick, List.of("No TLB.")),
        findings,
        0,
        List.of(
            metric("state", 1024 * scale, "bytes/core", table, Metric.Role.STORAGE),
            metric("uptime", 1e4 * scale, "accesses", more, Metric.Role.AVAILABILITY),
            metric("work", 0.00000012 * scale, "operations", table, Metric.Role.TIME_COST),
            metric("slowdown", -1.5, "%", bars, Metric.Role.SLOWDOWN),
            metric("fence", 30, "cycles", parts, Metric.Role.NONE),
            metric("full", 12, "cycles", parts, Metric.Role.NONE)),
        List.of(
            Traffic.of("data", "Cache lines", 100, 4000, 4000, 4000),
            Traffic.of("bits", "Access bits", 10, 250, 0, 4000)),
        List.of(Distribution.of("region_size", "accesses", "Accesses in a region", sizes)),
        List.of());
  }

  private static Metric metric(
      String name, double value, String unit, MetricGroup group, Metric.Role role) {
    return new Metric(name, name, value, 0, unit, "What " + name + " means", group, role);
  }

  /** Four threads that each write their own {@code stride} bytes of one array. */
  public static SharedLine counters(String name, String file, int stride) {
    List<SharedLine.Use> uses = new ArrayList<>();
    for (int thread = 0; thread < 4; thread++) {
      uses.add(new SharedLine.Use(thread + 1, 0, 0xfL << (thread * stride)));
    }
    Variable array = global(name, 0, 4L * stride);
    AccessSite first = access(1, "count", file, 2);
    AccessSite second = access(2, "count", file, 2);
    long starts = 1 | 1L << stride | 1L << 2 * stride | 1L << 3 * stride;
    SharedLine.Side all = new SharedLine.Side(List.of(1, 2, 3, 4), starts, "");
    return new SharedLine(
        0x404080,
        500,
        3,
        List.of(new SharedLine.Occupant(0, array)),
        uses,
        List.of(
            new SharedLine.Pair(
                ExceptionKind.WAW, 500, array, 0, first, stride, second, all, all)));
  }

  public static Analysis analysis(
      List<String> command, List<SchemeResult> schemes, List<SharedLine> sharing) {
    Analysis.EffectiveSetting cores = new Analysis.EffectiveSetting("cores", "4", false, "Cores");
    return analysis(command, schemes, sharing, 5, List.of(cores));
  }

  public static Analysis analysis(
      List<SchemeResult> schemes, int threads, List<Analysis.EffectiveSetting> settings) {
    return analysis(List.of("./app"), schemes, List.of(), threads, settings);
  }

  private static Analysis analysis(
      List<String> command,
      List<SchemeResult> schemes,
      List<SharedLine> sharing,
      int threads,
      List<Analysis.EffectiveSetting> settings) {
    return new Analysis(
        new Analysis.Run(
            "1.2.3", command, 9000, 1, threads, 80000, 30000, 3.25, true, "logical", 7, 1, settings,
            false),
        schemes,
        sharing,
        64,
        activity(String.join(" ", command)),
        List.of(
            new Analysis.AtomicLocation("lock", "a locked instruction", frame("spin", "s.c", 4))),
        List.of(),
        List.of("The replay had little parallelism."),
        Coverage.WHOLE,
        Bugs.NOT_SEARCHED,
        Exploration.NONE);
  }

  /** Thread 0 waits for the end of thread 1, which spends half its life at a lock. */
  private static Activity activity(String function) {
    SourceFrame caller = frame(function, "w.c", 12);
    SourceFrame callee =
        new SourceFrame("pthread_mutex_lock", "", 0, 0, "/lib/libc.so.6", 7, false, true);
    return new Activity(
        400,
        100,
        List.of(
            new Activity.Row(
                0,
                0,
                400,
                Map.of(Activity.Cause.JOIN, List.of(0L, 100L, 100L, 0L)),
                Map.of(Activity.Cause.JOIN, List.of(-1, -1, -1, -1))),
            new Activity.Row(
                1,
                100,
                300,
                Map.of(Activity.Cause.LOCK, List.of(0L, 25L, 75L, 0L)),
                Map.of(Activity.Cause.LOCK, List.of(-1, 0, 0, -1)))),
        600,
        List.of(
            new Activity.Wait(Activity.Cause.LOCK, caller, List.of(callee, caller), 4, 100, 70)));
  }

  public static Analysis of(Finding... findings) {
    return analysis(
        List.of("./app"), List.of(scheme("eager", false, List.of(findings))), List.of());
  }

  /** Two sites that hardware raises on, one that only the yardstick sees, and false sharing. */
  public static Analysis typical(String file) {
    Finding total = finding("total", 40, file, 3, 1);
    Finding flag = finding("flag", 7, file, 2, 2);
    Finding rare = finding("config", 900, "other.c", 10, 20);
    return analysis(
        List.of("./app", "-n", "4"),
        List.of(
            scheme("eager", false, List.of(total, flag)),
            scheme("lazy", false, List.of(flag)),
            scheme("all", true, List.of(rare, total, flag))),
        List.of(counters("hits", file, 8)));
  }

  /** Every text that a traced program controls is {@code text}. */
  public static Analysis everywhere(String text) {
    AccessSite site = access(1, text, text, 5);
    Finding plain = finding(text, 1, site, site);
    Finding explained =
        new Finding(
            plain.kind(),
            1,
            plain.address(),
            8,
            new Variable(Variable.Kind.HEAP, text, 0, 8, site.stack()),
            site,
            site,
            plain.threads(),
            plain.timeline(),
            List.of(new Finding.Related(text, site)),
            List.of(text));
    return analysis(
        List.of(text, text),
        List.of(scheme("eager", false, List.of(explained)), scheme("all", true, List.of(plain))),
        List.of(counters(text, text, 8)));
  }

  public static List<CSVRecord> rows(Path csv) throws IOException {
    try (CSVParser parser =
        CSVFormat.RFC4180.builder().setHeader().get().parse(Files.newBufferedReader(csv))) {
      return parser.getRecords();
    }
  }
}
