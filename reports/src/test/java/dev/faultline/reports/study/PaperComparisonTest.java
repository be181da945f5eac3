package dev.faultline.reports.study;

import static dev.faultline.reports.study.MadeStudy.scheme;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.reports.papers.Paper;
import dev.faultline.reports.papers.Papers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PaperComparisonTest {
  @TempDir Path out;
  private List<CSVRecord> rows = List.of();

  /** A number that was misread, or put in the wrong column, would upset its column's mean. */
  @Test
  void everyTableOfTheDataFileGivesTheMeanThatItsPaperPrints() {
    int checked = 0;
    for (Paper paper : Papers.all()) {
      for (Paper.Figure figure : paper.figures()) {
        List<String> programs = new ArrayList<>(figure.values().keySet());
        programs.remove(Paper.MEAN);
        assertThat(paper.programs().keySet()).containsAll(Set.copyOf(programs));
        assertThat(figure.values().keySet()).containsAll(figure.causes().keySet());
        if (figure.source().startsWith("Table")) {
          List<Paper.Printed> values = programs.stream().map(figure.values()::get).toList();
          Paper.Printed mean = figure.values().get(Paper.MEAN);
          double rounding =
              values.stream()
                      .filter(one -> one.value() > 0)
                      .mapToDouble(Paper.Printed::rounding)
                      .sum()
                  / values.size();
          assertThat(values.stream().mapToDouble(Paper.Printed::value).average().orElseThrow())
              .as(paper.name() + " " + figure.metric())
              .isCloseTo(mean.value(), within(mean.rounding() + rounding));
          checked++;
        }
      }
    }
    assertThat(checked).isEqualTo(25);
  }

  @Test
  void aFigureMatchesWithinAFactorOfTwoOrIsFlagged() throws IOException {
    MadeStudy made = new MadeStudy(out);
    made.settings.put("ce.pthread-regions", "true");
    made.add("swaptions", 8, scheme("ce", Map.of("regions_with_message", 16.0, "regions", 50.0)));
    made.add("freqmine", 8, scheme("ce", Map.of("regions_with_message", 2.6, "regions", 500.0)));
    made.add("x264", 8, scheme("ce", Map.of("regions_with_message", 0.004)));
    made.add("ferret", 8, scheme("ce", Map.of("regions_with_message", 0.006)));
    made.add("blackscholes", 8, scheme("ce", Map.of("end_of_region_overhead", 8000.0)));
    rows = made.write("paper-figures.csv");

    String columns = "paper_value,value,count,out_of,verdict,note";
    assertThat(cells("ce", "regions_with_message", "swaptions", columns))
        .isEqualTo("8.33,16,8,50,matched,");
    assertThat(cells("ce", "regions_with_message", "freqmine", columns))
        .isEqualTo("5.21,2.6,13,500,apart,unexplained");
    assertThat(cells("ce", "regions_with_message", "x264", "verdict")).isEqualTo("both zero");
    assertThat(cells("ce", "regions_with_message", "ferret", "verdict")).isEqualTo("apart");
    assertThat(cells("ce", "regions_with_message", Paper.MEAN, columns))
        .isEqualTo(
            "3.385,4.6525,21,550,not compared,over 4 of its 14 programs; the paper has 1.39 over all");
    assertThat(
            cells(
                "ce", "end_of_region_overhead", "blackscholes", "count,bytes_per_instruction,note"))
        .startsWith("8,0.0001,In a whole run");
    assertThat(Files.readString(out.resolve(StudyReports.HTML)))
        .contains("3 of the 7 compared figures match");
  }

  @Test
  void aMeanCoversThePapersProgramsAndNoOthers() throws IOException {
    MadeStudy made = new MadeStudy(out);
    for (String program :
        "blackscholes bodytrack canneal facesim streamcluster barnes fft splash2-radix raytrace"
            .split(" ", -1)) {
      made.add(program, 4, scheme("drfx", Map.of("slowdown", program.equals("fft") ? 28.0 : 1.0)));
    }
    made.add("radix", 4, scheme("drfx", Map.of("slowdown", 500.0)));
    made.add("dedup", 4, scheme("drfx", Map.of("slowdown", 500.0)));
    made.add("fft", 8, scheme("drfx", Map.of("slowdown", 500.0)));
    rows = made.write("paper-figures.csv");
    assertThat(cells("drfx", "slowdown", Paper.MEAN, "paper_value,value,verdict"))
        .isEqualTo("6.49,4,matched");
    assertThat(cells("drfx", "slowdown", "radix", "workload,verdict"))
        .isEqualTo("splash2-radix,not given");
  }

  @Test
  void aRunThatIsUnlikeThePapersIsNotComparedAndSaysWhy() throws IOException {
    MadeStudy made = new MadeStudy(out);
    Map<String, Double> values = Map.of("regions", 96.0);
    made.add("swaptions", 8, scheme("ce", values));
    made.settings.put("ce.pthread-regions", "true");
    made.add("freqmine", 4, scheme("ce", values));
    made.settings.put("ce.line-bytes", "64");
    made.add("canneal", 8, scheme("ce", values));
    made.settings.put("machine.name", "common");
    made.add("dedup", 8, scheme("ce", values));
    rows = made.write("paper-figures.csv");
    assertThat(rows).extracting(row -> row.get("verdict")).containsOnly("not compared");
    assertThat(
            Stream.of("swaptions", "freqmine", "canneal", "dedup", "vips")
                .map(program -> cells("ce", "regions", program, "note")))
        .containsExactly(
            "needs ce.pthread-regions = true",
            "needs threads = 8",
            "needs ce.line-bytes at its default",
            "needs the paper's own machine",
            "not in this study");
  }

  private String cells(String scheme, String metric, String program, String columns) {
    CSVRecord found =
        rows.stream()
            .filter(
                row ->
                    List.of(row.get("scheme"), row.get("metric"), row.get("program"))
                        .equals(List.of(scheme, metric, program)))
            .findFirst()
            .orElseThrow();
    return String.join(",", Stream.of(columns.split(",", -1)).map(found::get).toList());
  }
}
