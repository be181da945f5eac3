package dev.faultline.reports.csv;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.text.Numbers;
import java.io.IOException;
import java.io.Writer;
import java.util.List;

/** bugs.csv: a row for each place of each bug. Columns may be added at the end. */
public final class BugsTable {
  public static final String FILE_NAME = "bugs.csv";
  private static final String HEADER =
      "bug,kind,role,thread,function,file,line,pc,thread_name,variable,count,message,uncertain";

  private BugsTable() {}

  public static void write(List<Bug> bugs, Writer out) throws IOException {
    CsvWriter csv = new CsvWriter(out);
    csv.row(List.of(HEADER.split(",")));
    int number = 0;
    for (Bug bug : bugs) {
      number++;
      for (Finding.Related place : bug.places()) {
        AccessSite site = place.site();
        SourceFrame frame = site.location();
        csv.row(
            List.of(
                number,
                bug.kind().label(),
                place.role(),
                site.thread(),
                frame.function(),
                frame.file(),
                frame.line(),
                Numbers.hex(site.pc()),
                Places.threadName(site.thread(), bug.circumstances()),
                bug.variable().label(),
                bug.count(),
                bug.message(),
                bug.doubt()));
      }
    }
  }
}
