package dev.faultline.reports.study;

import static dev.faultline.reports.study.MadeStudy.costs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MarkdownPageTest {
  @TempDir Path out;

  /** The workload without a thread count belongs to both counts, and 8 has more workloads. */
  private MarkdownPage.Filled fill(String text) {
    MarkdownPage page = new MarkdownPage("page.md", text, "mine");
    MadeStudy made = new MadeStudy(out);
    made.add("a_b", 8, costs("eager", 0, 0, 400, "bytes"));
    made.add("c", 8, costs("eager", 0, 800, 400, "bytes"));
    made.add("c", 16, costs("eager", 900, 0, 400, "bytes"));
    made.add("d", List.of(""), 1, 0, costs("eager", 33.1, 2240, 3200, "bytes"));
    return page.fill(made.study(), out);
  }

  @Test
  void replacesItsOwnBlocksAndNothingElse() {
    String before = "# Title\n<!-- other: costs -->\nkept\n<!-- end -->\n<!-- Mine: costs -->\n";
    String after = "<!-- end -->\ntext\n<!-- mine: counts total.added_bytes eager -->\n";
    assertThat(fill(before + "old\n" + after + "<!-- end -->\n").text())
        .startsWith(before + "Geometric means and medians over 3 programs, threads=8,")
        .contains("\n| `eager` | 10 | 0 | 33.1 (d) | 80 | 80 | 0.01 | 200 |\n" + after)
        .endsWith("| program | `eager` |\n|---|--:|\n| c | 800 |\n| d | 2,240 |\n<!-- end -->\n");
  }

  @Test
  void aChartGoesBesideThePage() {
    MarkdownPage.Filled filled =
        fill("<!-- mine: chart a.svg -->\n<!-- end -->\n<!-- mine: programs -->\n<!-- end -->");
    assertThat(filled.text()).contains("](a.svg)", "| a\\_b | 0.0 / 0 |");
    assertThat(filled.charts().get("a.svg"))
        .startsWith("<svg")
        .contains("<title>d: 33.1%</title>", ">10%<");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          text                                                       | has no place for this study
          ;<!-- mine: costs -->;text                                 | page.md:2: this block has no end
          <!-- mine: costs -->;text;<!-- b: costs -->;<!-- end -->   | page.md:1: this block has no end
          <!-- mine: cost -->;<!-- end -->                           | one of: costs, programs, chart NAME.svg
          <!-- mine: chart ../a.svg -->;<!-- end -->                 | one of: costs
          <!-- mine: sites lazy -->;<!-- end -->                     | page.md:1: the study has no total.sites of lazy
          <!-- mine: paper eager slowdown -->;<!-- end -->           | no slowdown of eager from its paper
          """)
  void aMistakeNamesItsLine(String text, String message) {
    assertThatThrownBy(() -> fill(text.replace(';', '\n')))
        .isInstanceOf(MarkerException.class)
        .hasMessageContaining(message);
  }
}
