package dev.faultline.reports.study;

import static dev.faultline.reports.study.MadeStudy.costs;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.reports.Browser;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Dimension;
import org.w3c.dom.Element;

/** The study's charts, as a browser draws them. */
class StudyChartsTest {
  private static final String SHOWN = "#overview .slice:not([hidden]) ";
  private static final Map<String, String> METRICS =
      Map.of(
          "Slowdown",
          "slowdown",
          "Added traffic",
          "total.added_traffic",
          "Storage",
          "total.storage");

  @TempDir static Path out;
  @TempDir static Path downloads;
  private static List<CSVRecord> summary;
  private static Browser browser;

  private record Box(String text, double left, double top, double right, double bottom) {
    double height() {
      return bottom - top;
    }

    double gapTo(Box other) {
      return Math.hypot(
          Math.max(0, Math.max(left - other.right, other.left - right)),
          Math.max(0, Math.max(top - other.bottom, other.top - bottom)));
    }
  }

  /** The last three schemes nearly coincide, and have whiskers that reach below 0. */
  @BeforeAll
  static void writeAStudy() throws IOException {
    MadeStudy made = new MadeStudy(out, "ways");
    made.settings.put("machine.name", "common");
    for (int threads : List.of(2, 8)) {
      for (int ways : List.of(16, 4)) {
        for (int size : List.of(1, 2)) {
          for (int seed : List.of(1, 2)) {
            made.add(
                size == 1 ? "fft" : "lu",
                List.of("" + threads, "" + ways),
                1,
                seed,
                costs(
                    "eager",
                    size == 1 ? ways : 5.5 * threads,
                    100L * size * threads,
                    900,
                    "bytes/core"),
                costs("lazy", 1 + seed, -50L * size, 500.0 * size * size, "bytes"),
                costs("lazier", 1.1 + seed, -51L * size, 501.0 * size * size, "bytes"),
                costs("laziest", 1.2 + seed, -49L * size, 502.0 * size * size, "bytes"));
          }
        }
      }
    }
    summary = made.write("summary.csv");
    browser = new Browser(downloads);
  }

  @AfterAll
  static void close() {
    browser.close();
  }

  @BeforeEach
  void open() {
    browser.open(out.resolve(StudyReports.HTML), "");
    browser.settle();
  }

  @AfterEach
  void nothingWentWrong() {
    assertThat(browser.consoleMessages()).isEmpty();
  }

  @Test
  void aMeanCoversOneThreadCountAndOneSetting() {
    // The root of 1.04 * 1.44, and of 125 * 500 bytes for each of 4 cores.
    assertThat(means("8", "4", "slowdown").get("eager, geometric mean"))
        .isCloseTo(22.3765, within(1e-4));
    assertThat(means("2", "16", "slowdown").get("eager, geometric mean"))
        .isCloseTo(13.4725, within(1e-4));
    assertThat(means("8", "4", "total.storage")).containsEntry("lazy, geometric mean", 250.0);
    assertThat(means("8", "4", "total.added_bytes_per_instruction"))
        .containsEntry("eager, fft", 0.01);
  }

  /** lazy has 2,000 bytes in all, which is less for each of 4 cores than eager's 900. */
  @Test
  void aRunsOwnOverviewHasStorageForEachCoreToo() {
    browser.open(out.resolve("runs/2/report.html"), "");
    assertThat(browser.find("#overview").getText()).containsSubsequence("900 B/core", "500 B/core");
  }

  @Test
  void everyBarIsAsLongAsItsNumberInTheSummary() {
    for (String threads : List.of("8", "2")) {
      for (String ways : List.of("4", "16")) {
        choose("#overview [data-name=threads]", threads);
        choose("#overview [data-name=ways]", ways);
        METRICS.forEach(
            (title, metric) -> {
              Map<String, Double> expected = means(threads, ways, metric);
              List<Box> bars = boxes(SHOWN + "svg[aria-label='" + title + "'] .column");
              assertNumbers(bars, expected);
              double scale = bars.get(0).height() / expected.get("eager, fft");
              for (Box bar : bars) {
                assertThat(bar.height())
                    .as(bar.text)
                    .isCloseTo(
                        scale * Math.abs(expected.get(bar.text.split(": ", -1)[0])), within(0.1));
              }
            });
      }
    }
  }

  @Test
  void theSweepIsOnePlotThatComparesSchemes() {
    browser.show("sweeps");
    assertThat(browser.visibleTexts("#sweeps svg")).hasSize(1);
    assertNumbers(boxes("#sweeps .point"), along("ways", "threads", "8", Slice.MEAN, "slowdown"));
    choose("#sweep-axis", "0");
    choose("#sweep-figure", "1");
    choose("#sweep-lines", "workload lu");
    choose("#sweeps [data-name=ways]", "4");
    assertNumbers(
        boxes("#sweeps .point"), along("threads", "ways", "4", "lu", "total.added_traffic"));
  }

  @Test
  void aWhiskerReachesAsFarBelowItsPointAsAbove() {
    browser.show("sweeps");
    Box whisker = boxes("#sweeps .whisker").get(0);
    Box point = boxes("#sweeps .point").get(2);
    assertThat(point.text).startsWith("lazy, 4: 2.5 ± 4.49");
    assertThat(whisker.bottom - point.bottom).isCloseTo(point.top - whisker.top, within(0.5));
    assertThat(boxes("#sweeps line").stream().mapToDouble(Box::top).max().orElseThrow())
        .isGreaterThan(whisker.bottom);
  }

  @Test
  void aNameCoversNothingAndLeadsToItsOwnPoint() {
    for (String cost : List.of("traffic", "storage")) {
      String chart = SHOWN + "svg[aria-label='Slowdown against " + cost + "'] ";
      List<Box> points = boxes(chart + ".point");
      List<Box> names = boxes(chart + ".name text");
      List<Box> withLeaders = boxes(chart + ".name");
      assertThat(names).hasSize(4);
      for (int own = 0; own < names.size(); own++) {
        Box name = names.get(own);
        assertThat(points.get(own).text).startsWith(name.text + ",");
        assertThat(withLeaders.get(own).gapTo(points.get(own))).isLessThan(6);
        assertThat(points).allMatch(point -> name.gapTo(point) > 0);
        assertThat(names).filteredOn(other -> name.gapTo(other) == 0).containsExactly(name);
      }
    }
  }

  @Test
  @Timeout(60)
  void aSavedChartIsTheSameInAnyThemeAndWindow() throws Exception {
    String file = "slowdown-threads-8-ways-16-on-the-common-machine.svg";
    browser.find(SHOWN + ".chart button").click();
    Element light = browser.savedSvg(file);
    assertThat(light.getAttribute("width")).isEqualTo("7in");
    assertThat(((Element) light.getFirstChild()).getAttribute("fill")).isEqualTo("#ffffff");
    assertThat(light.getTextContent())
        .contains(
            "Slowdown (threads=8, ways=16, on the common machine)", "Slowdown (%)", "laziest");

    browser.find("#theme").click();
    browser.driver().manage().window().setSize(new Dimension(900, 900));
    browser.find(SHOWN + ".chart button").click();
    assertThat(browser.savedSvg(file).isEqualNode(light)).isTrue();
    assertThat(browser.find("html").getDomAttribute("data-theme")).isEqualTo("dark");
    browser.driver().manage().window().setSize(new Dimension(1280, 900));
  }

  private static void choose(String select, String value) {
    browser.find(select + " option[value='" + value + "']").click();
  }

  private static void assertNumbers(List<Box> marks, Map<String, Double> expected) {
    assertThat(marks).isNotEmpty().hasSameSizeAs(expected.keySet());
    for (Box mark : marks) {
      String[] parts = mark.text.split(": | ± ", -1);
      double drawn = Double.parseDouble(parts[1].replace('−', '-').replace(",", ""));
      assertThat(drawn).as(mark.text).isCloseTo(expected.get(parts[0]), within(1e-3));
    }
  }

  private static Map<String, Double> means(String threads, String ways, String metric) {
    Map<String, Double> means = new HashMap<>();
    for (CSVRecord row : summary) {
      if (List.of(row.get("threads"), row.get("ways"), row.get("metric"))
          .equals(List.of(threads, ways, metric))) {
        String workload = row.get("workload").replace(Slice.MEAN, "geometric mean");
        means.put(row.get("scheme") + ", " + workload, Double.valueOf(row.get("mean")));
      }
    }
    return means;
  }

  private static Map<String, Double> along(
      String axis, String other, String value, String workload, String metric) {
    Map<String, Double> means = new HashMap<>();
    for (CSVRecord row : summary) {
      if (List.of(row.get(other), row.get("workload"), row.get("metric"))
          .equals(List.of(value, workload, metric))) {
        means.put(row.get("scheme") + ", " + row.get(axis), Double.valueOf(row.get("mean")));
      }
    }
    return means;
  }

  private static List<Box> boxes(String selector) {
    String script =
        """
        return [...document.querySelectorAll(arguments[0])].map((mark) => {
          const box = mark.getBoundingClientRect();
          return [mark.textContent, box.left, box.top, box.right, box.bottom];
        });
        """;
    List<Box> boxes = new ArrayList<>();
    for (Object found : (List<?>) browser.driver().executeScript(script, selector)) {
      List<?> fields = (List<?>) found;
      double[] sides =
          fields.stream().skip(1).mapToDouble(side -> ((Number) side).doubleValue()).toArray();
      boxes.add(new Box((String) fields.get(0), sides[0], sides[1], sides[2], sides[3]));
    }
    return boxes;
  }
}
