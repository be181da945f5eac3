package dev.faultline.reports.csv;

import static dev.faultline.reports.text.Numbers.hex;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Distribution;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.Metric;
import dev.faultline.models.result.SchemeResult;
import dev.faultline.models.result.SharedLine;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.models.result.Traffic;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.text.Numbers;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The CSV files of an analysis. Columns may be added at the end, and are never renamed. */
public enum CsvTable {
  EXCEPTIONS(
      "exceptions.csv",
      "scheme,kind,count,address,size,variable,thread,pc,function,file,line,"
          + "other_thread,other_pc,other_function,other_file,other_line,"
          + "predicted,lock_order,member,uncertain"),
  FALSE_SHARING(
      "false-sharing.csv",
      "line_address,variable,kind,count,thread,offset,pc,function,file,line,"
          + "other_thread,other_offset,other_pc,other_function,other_file,other_line"),
  TRAFFIC("traffic.csv", "scheme,class,messages,bytes,baseline_bytes,overhead_percent,interval"),
  METRICS("metrics.csv", "scheme,metric,value,unit,interval,basis");

  private final String fileName;
  private final String header;

  CsvTable(String fileName, String header) {
    this.fileName = fileName;
    this.header = header;
  }

  public String fileName() {
    return fileName;
  }

  public List<String> columns() {
    return List.of(header.split(","));
  }

  public void write(Analysis analysis, Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    csv.row(columns());
    switch (this) {
      case EXCEPTIONS -> exceptions(analysis, csv);
      case FALSE_SHARING -> falseSharing(analysis, csv);
      case TRAFFIC -> traffic(analysis, csv);
      case METRICS -> metrics(analysis, csv);
    }
  }

  private static void exceptions(Analysis analysis, CsvWriter csv) throws IOException {
    for (SchemeResult result : analysis.schemes()) {
      for (Finding finding : result.findings()) {
        List<Object> row = new ArrayList<>();
        row.addAll(List.of(result.scheme().id(), finding.kind().name(), finding.count()));
        row.addAll(List.of(hex(finding.address()), finding.size(), finding.variable().label()));
        for (AccessSite site : List.of(finding.access(), finding.other())) {
          row.add(site.thread());
          row.addAll(place(site));
        }
        row.addAll(List.of(finding.kind().predicted(), lockOrder(finding)));
        row.addAll(List.of(finding.member(), finding.doubt()));
        csv.row(row);
      }
    }
  }

  /** The unlock and the lock that hid a predicted race. */
  private static String lockOrder(Finding finding) {
    return finding.kind().predicted()
        ? finding.related().stream()
            .map(related -> Places.full(related.site()))
            .collect(Collectors.joining(" before "))
        : "";
  }

  private static void falseSharing(Analysis analysis, CsvWriter csv) throws IOException {
    for (SharedLine line : analysis.sharing()) {
      for (SharedLine.Pair pair : line.pairs()) {
        List<Object> row = new ArrayList<>();
        row.addAll(List.of(hex(line.address()), pair.variable().label()));
        row.addAll(List.of(pair.kind().name(), pair.count()));
        row.addAll(List.of(pair.access().thread(), pair.offset()));
        row.addAll(place(pair.access()));
        row.addAll(List.of(pair.other().thread(), pair.otherOffset()));
        row.addAll(place(pair.other()));
        csv.row(row);
      }
    }
  }

  private static List<Object> place(AccessSite site) {
    SourceFrame frame = site.location();
    return List.of(hex(site.pc()), frame.function(), frame.file(), frame.line());
  }

  private static void traffic(Analysis analysis, CsvWriter csv) throws IOException {
    for (SchemeResult result : analysis.schemes()) {
      for (Traffic traffic : result.traffic()) {
        csv.row(
            List.of(
                result.scheme().id(),
                traffic.messageClass(),
                traffic.messages(),
                traffic.bytes(),
                traffic.baselineBytes(),
                traffic.overheadPercent(),
                traffic.interval()));
      }
    }
  }

  private static void metrics(Analysis analysis, CsvWriter csv) throws IOException {
    for (SchemeResult result : analysis.schemes()) {
      String id = result.scheme().id();
      for (Metric metric : result.metrics()) {
        csv.row(
            List.of(
                id,
                metric.name(),
                metric.value(),
                metric.unit(),
                metric.interval(),
                basis(metric.basis())));
      }
      for (Distribution spread : result.distributions()) {
        // The dot keeps these apart from metrics, whose names are in snake case.
        csv.row(
            List.of(
                id,
                spread.name() + ".count",
                spread.count(),
                "samples",
                0,
                basis(Metric.Basis.EXACT)));
        csv.row(
            List.of(
                id,
                spread.name() + ".mean",
                spread.mean(),
                spread.unit(),
                0,
                basis(Metric.Basis.EXACT)));
        for (Distribution.Percentile point : spread.points()) {
          String name = spread.name() + ".p" + Numbers.exact(point.percent());
          csv.row(List.of(id, name, point.value(), spread.unit(), 0, basis(Metric.Basis.EXACT)));
        }
      }
    }
  }

  private static String basis(Metric.Basis basis) {
    return basis.name().toLowerCase(Locale.ROOT);
  }
}
