package dev.faultline.reports;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.result.Bug;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CsvReportTest {
  @TempDir Path out;

  @Test
  void emptyTablesKeepTheirHeaders() {
    Reports.write(Samples.analysis(List.of(), List.of(), List.of()), out);
    assertThat(out.resolve("exceptions.csv"))
        .hasContent(
            "scheme,kind,count,address,size,variable,thread,pc,function,file,line,"
                + "other_thread,other_pc,other_function,other_file,other_line,"
                + "predicted,lock_order,member,uncertain");
    assertThat(out.resolve("false-sharing.csv"))
        .hasContent(
            "line_address,variable,kind,count,thread,offset,pc,function,file,line,"
                + "other_thread,other_offset,other_pc,other_function,other_file,other_line");
    assertThat(out.resolve("traffic.csv"))
        .hasContent("scheme,class,messages,bytes,baseline_bytes,overhead_percent,interval");
    assertThat(out.resolve("metrics.csv")).hasContent("scheme,metric,value,unit,interval,basis");
  }

  @Test
  void bugsHaveARowForEachPlaceAndNoneOutlivesItsAnalysis() throws IOException {
    Bug bug = PageSamples.bug(Bug.Kind.LOCK_ORDER, "move", "");
    Reports.write(PageSamples.check(List.of(), List.of(bug), List.of()), out);
    assertThat(Files.readAllLines(out.resolve("bugs.csv")))
        .containsExactly(
            "bug,kind,role,thread,function,file,line,pc,thread_name,variable,count,message,uncertain",
            "1,lock-order,waits for `mu`,2,lock,bank.c,10,0x401000,teller,mu,1,Something is wrong with `mu`.,",
            "1,lock-order,holds `mu`,1,lock,bank.c,10,0x401000,,mu,1,Something is wrong with `mu`.,");
    Reports.write(Samples.of(), out);
    assertThat(Samples.rows(out.resolve("bugs.csv"))).isEmpty();
  }

  @Test
  void rowsAreTheSameInALocaleWithDecimalCommas() throws IOException {
    Locale before = Locale.getDefault();
    Locale.setDefault(Locale.GERMANY);
    try {
      Reports.write(Samples.typical("a.c"), out);
    } finally {
      Locale.setDefault(before);
    }
    assertThat(Files.readString(out.resolve("exceptions.csv")))
        .contains(
            "\r\neager,WAR,40,0x404040,8,total,2,0x401003,update,a.c,3,1,0x401001,scan,a.c,1,false,,,\r\n");
    assertThat(Files.readAllLines(out.resolve("false-sharing.csv")))
        .contains("0x404080,hits,WAW,500,1,0,0x401002,count,a.c,2,2,8,0x401002,count,a.c,2");
    assertThat(Files.readAllLines(out.resolve("traffic.csv")))
        .contains("lazy,bits,10,250,0,6.25,0");
    assertThat(Files.readAllLines(out.resolve("metrics.csv")))
        .contains(
            "eager,work,0.0000006,operations,0,exact",
            "eager,slowdown,-1.5,%,0,exact",
            "eager,region_size.mean,50.5,accesses,0,exact",
            "eager,region_size.p50,50,accesses,0,exact",
            "eager,region_size.p99.9,100,accesses,0,exact");
  }

  @Test
  void hostileTextSurvivesBehindAnApostrophe() throws IOException {
    Reports.write(Samples.everywhere(Samples.HOSTILE), out);
    for (String table : List.of("exceptions.csv", "false-sharing.csv")) {
      CSVRecord row = Samples.rows(out.resolve(table)).get(0);
      assertThat(row.isConsistent()).isTrue();
      for (String column : List.of("variable", "file", "other_file")) {
        assertThat(row.get(column)).isEqualTo("'" + Samples.HOSTILE);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "+1+1|'+1+1",
        "-2+3|'-2+3",
        "@SUM(A1)|'@SUM(A1)",
        "` =1`|`' =1`",
        "`\t=1`|`\t'=1`",
        "a;=cmd|a;'=cmd",
        "operator-=|operator-=",
        "`a\0b`|a\\x00b"
      })
  void formulasAreNeutralisedAndOtherTextIsNot(String name, String cell) throws IOException {
    Reports.write(Samples.everywhere(name), out);
    assertThat(Samples.rows(out.resolve("exceptions.csv")).get(0).get("function")).isEqualTo(cell);
  }
}
