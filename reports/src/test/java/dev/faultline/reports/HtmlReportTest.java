package dev.faultline.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.digest.SitePair;
import dev.faultline.reports.html.HtmlReport;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.Rectangle;
import org.openqa.selenium.interactions.Actions;
import org.w3c.dom.Element;

class HtmlReportTest {
  private static final List<String> VIEWS =
      List.of("overview", "exceptions", "sharing", "threads", "costs", "setup");
  private static final String SITES = "#exceptions .what > code";

  @TempDir static Path downloads;
  private static Browser browser;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    browser = new Browser(downloads);
  }

  @AfterAll
  static void stop() {
    browser.close();
  }

  @AfterEach
  void thePageAskedForNothingAndLoggedNothing() {
    assertThat(browser.consoleMessages()).isEmpty();
    assertThat(browser.requests()).containsOnly(page().toUri().toString());
  }

  @Test
  void filtersAndSortsTheSites() throws IOException {
    open(typical(), "#exceptions");
    assertThat(browser.visibleTexts(SITES))
        .containsExactly("app.c:3 ↔ app.c:1", "app.c:2", "other.c:10 ↔ other.c:20");

    browser.find("#exceptions .order option[value=count]").click();
    assertThat(browser.visibleTexts(SITES).get(0)).startsWith("other.c:10");
    browser.find("#exceptions .order option[value=place]").click();
    assertThat(browser.visibleTexts(SITES).get(0)).isEqualTo("app.c:2");

    browser.find("#exceptions input").sendKeys("TOTAL");
    assertThat(browser.visibleTexts(SITES)).containsExactly("app.c:3 ↔ app.c:1");
    assertThat(browser.find("#exceptions output").getText()).isEqualTo("1 of 3");

    browser.find("#exceptions input").clear();
    browser.find("#exceptions .scheme option:nth-child(3)").click();
    assertThat(browser.visibleTexts(SITES)).containsExactly("app.c:2");
  }

  @Test
  void theMatrixSortsByNumberAndMarksWhatOnlyTheYardstickSees() throws IOException {
    open(typical(), "#matrix");
    browser.find("#matrix + div th:nth-child(4) button").click();
    assertThat(browser.visibleTexts("#matrix + div td:nth-child(4)"))
        .containsExactly("900", "40", "7");
    assertThat(browser.visibleTexts("#matrix + div td:first-child small"))
        .containsExactly("config · only the yardstick sees it", "total", "flag");
  }

  @Test
  void aLinkOpensItsFindingInAFreshPage() throws IOException {
    open(typical(), "");
    String link = browser.find(".leads li:nth-child(2) a").getDomAttribute("href");
    browser.open(page(), link);
    assertThat(browser.find(link).getText())
        .contains(
            "flag = 1;", "mov qword ptr", "start_thread", "began 900 cycles before", "1 and 2");
    assertThat(browser.find("#overview").isDisplayed()).isFalse();
  }

  @Test
  void theKeyboardReachesAndOpensAFinding() throws IOException {
    open(typical(), "#exceptions");
    browser.settle();
    new Actions(browser.driver()).sendKeys("jjj").sendKeys(Keys.ENTER).perform();
    assertThat(browser.visibleTexts("#exceptions .finding[open] .what > code"))
        .containsExactly("app.c:3 ↔ app.c:1", "other.c:10 ↔ other.c:20");
    new Actions(browser.driver()).sendKeys("/flag").perform();
    assertThat(browser.visibleTexts(SITES)).containsExactly("app.c:2");
  }

  @Test
  void theFilterKnowsEveryFrameOfBothStacks() {
    open(
        Samples.of(
            Samples.finding("x", 2, "a.c", 1, 1),
            Samples.finding(
                "y",
                1,
                PageSamples.called(1, "add", "deposit", "serve"),
                PageSamples.called(2, "add", "withdraw", "serve"))),
        "#exceptions");
    for (String words : List.of("serve", "deposit withdraw", "bank.c:11")) {
      browser.find("#exceptions input").clear();
      browser.find("#exceptions input").sendKeys(words);
      assertThat(browser.visibleTexts(SITES)).as(words).containsExactly("bank.c:10");
    }
  }

  @Test
  void downAndEnterLeadFromTheFilterToItsFirstMatch() throws IOException {
    open(typical(), "#exceptions");
    browser.find("#exceptions input").sendKeys("flag", Keys.DOWN);
    assertThat(focusedText()).contains("app.c:2");
    assertThat(browser.visibleTexts("#exceptions .finding[open]")).isEmpty();
    new Actions(browser.driver()).sendKeys(Keys.UP, Keys.ENTER).perform();
    assertThat(browser.visibleTexts("#exceptions .finding[open] .what > code"))
        .containsExactly("app.c:2");
    assertThat(focusedText()).contains("app.c:2");
  }

  @Test
  void afterBackTheListIsWhatTheControlsSay() throws IOException {
    open(typical(), "#exceptions");
    browser.find("#exceptions .order option[value=place]").click();
    browser.find("#exceptions input").sendKeys("app.c");
    // A page that listens for this is loaded afresh, and not taken from the browser's cache.
    script("addEventListener('unload', () => {})");
    browser.driver().get("about:blank");
    browser.driver().navigate().back();
    browser.settle();
    assertThat(browser.find("#exceptions input").getDomProperty("value")).isEqualTo("app.c");
    assertThat(browser.visibleTexts(SITES)).containsExactly("app.c:2", "app.c:3 ↔ app.c:1");
  }

  @Test
  void startHereMarksWhatIsUncertain() {
    open(Samples.of(Samples.finding("x", 1, "a.c", 1, 1).doubted("a.c was not found.")), "");
    assertThat(browser.find(".leads").getText()).contains("uncertain");
  }

  @Test
  void aRaceHasNoTimeThatTheThreadTimelineLacks() throws IOException {
    open(typical(), "#exceptions");
    assertThat(browser.find(".regions").getText())
        .contains("began 1,200 cycles before", "began 900 cycles before")
        .doesNotContain("1,300");
  }

  @Test
  void aWaitInTheTimelineLeadsToItsSourceLine() throws IOException {
    open(typical(), "#threads");
    assertThat(browser.visibleTexts(".wait")).isEmpty();
    new Actions(browser.driver())
        .sendKeys("j")
        .moveToElement(browser.find(".timeline path.wait-lock"), 20, 0)
        .click()
        .perform();
    browser.settle();
    assertThat(browser.find(".wait").getText()).contains("w.c:12", "pthread_mutex_lock");
  }

  @Test
  void aPairOfSharingAccessesNamesAllItsThreads() throws IOException {
    open(typical(), "#sharing");
    assertThat(browser.find("#sharing .finding td small").getText())
        .isEqualTo("threads 1, 2, 3 and 4 in count, at bytes 0, 8, 16 and 24");
  }

  @Test
  void theByteMapPlacesEachThreadsBytes() throws IOException {
    open(typical(), "#sharing");
    int lineWidth = browser.find(".bytes").getRect().width;
    int lineStart = browser.find(".bytes").getRect().x;
    assertThat(browser.driver().findElements(By.cssSelector(".bytes .write")))
        .extracting(cell -> Math.round(64f * (cell.getRect().x - lineStart) / lineWidth))
        .containsExactly(0, 8, 16, 24);
    assertThat(browser.find(".cure").getText()).contains("56 bytes", "_Alignas(64)");
  }

  @Test
  void theTimelineDrawsEachWaitWhereItWasAndAsDeepAsItsShare() throws IOException {
    open(typical(), "#threads");
    Rectangle row = browser.find(".timeline svg:nth-of-type(2)").getRect();
    Rectangle life = browser.find(".timeline svg:nth-of-type(2) .runs").getRect();
    Rectangle waits = browser.find(".timeline path.wait-lock").getRect();
    assertThat(life.x - row.x).isCloseTo(row.width / 4, within(2));
    assertThat(life.width).isCloseTo(row.width / 2, within(2));
    assertThat(waits.height).isCloseTo(row.height * 3 / 4, within(2));
    assertThat(browser.visibleTexts(".timeline span.number")).containsExactly("50%", "50%");
    assertThat(browser.find("#threads tbody").getText())
        .contains("w.c:12", "lock", "pthread_mutex_lock", "16.7");
  }

  @Test
  @Timeout(60)
  void aChartSavesAsSvg() throws Exception {
    open(typical(), "#scheme-lazy");
    assertThat(browser.visibleTexts("#costs > .charts svg").get(0)).contains("eager", "lazy");
    browser.find("#scheme-lazy .chart[data-chart*='Traffic'] button").click();
    Element svg = browser.savedSvg("traffic-by-message-class-lazy.svg");
    assertThat(svg.getAttribute("xmlns")).isEqualTo("http://www.w3.org/2000/svg");
    assertThat(svg.getTextContent()).contains("Traffic (bytes)", "baseline", "bits, lazy: 250");
  }

  @Test
  void everyViewFitsAPhoneAndTheThemeSwitches() {
    onAPhone(
        () -> {
          open(Samples.everywhere("long_name_".repeat(20)), "");
          openEverything();
          VIEWS.forEach(HtmlReportTest::showWithinAPhone);
        });
    String before = browser.find("body").getCssValue("background-color");
    browser.find("#theme").click();
    assertThat(browser.find("body").getCssValue("background-color")).isNotEqualTo(before);
  }

  @Test
  void hostileNamesStayText() {
    open(Samples.everywhere(Samples.HOSTILE), "");
    openEverything();
    VIEWS.forEach(browser::show);
    browser.show("exceptions");
    assertThat(browser.find("#exceptions .facts code").getText()).isEqualTo(Samples.HOSTILE);
    assertThat(script("return window.hacked")).isNull();
    assertThat(script("return document.querySelectorAll('script, img').length")).isEqualTo(1L);
  }

  @Test
  void tenThousandSitesGiveASmallPageThatSaysWhatItLeavesOut() throws IOException {
    List<Finding> many =
        IntStream.rangeClosed(1, 10_000)
            .mapToObj(line -> Samples.finding("v" + line, 20_000 - line, "big.c", line, line))
            .toList();
    Finding quiet = Samples.finding("rare", 1, "quiet.c", 1, 1);
    open(
        Samples.analysis(
            List.of("big"),
            List.of(
                Samples.scheme("loud", false, many),
                Samples.scheme("quiet", false, List.of(quiet))),
            List.of()),
        "#exceptions");
    assertThat(browser.find(".cut").getText()).contains("top 201 of 10,001", "exceptions.csv");
    assertThat(browser.find("#exceptions .finding:last-child").getText()).contains("quiet.c:1");
    assertThat(Files.size(page())).isLessThan(2 << 20);
    assertThat(Samples.rows(page().resolveSibling("exceptions.csv"))).hasSize(10_001);
  }

  @Test
  void aCounterOnThreeHundredLinesIsOneSmallCardThatSaysWhatItLeavesOut() throws IOException {
    Path source = Files.writeString(folder.resolve("count.c"), "counter += step;\n".repeat(300));
    List<Finding> pairs = new ArrayList<>();
    for (int line = 1; line <= 300; line++) {
      for (int other = 1; other <= line; other += 2) {
        pairs.add(Samples.finding("counter", 1, source.toString(), line, other));
      }
    }
    try (Writer out =
        Files.newBufferedWriter(Files.createDirectory(page().getParent()).resolve("report.html"))) {
      HtmlReport.write(Digest.of(PageSamples.check(pairs, List.of(), List.of())), out);
    }
    assertThat(Files.size(page())).isLessThan(1 << 20);
    browser.open(page(), "#races");
    browser.find("#races input").sendKeys("count.c:299");
    assertThat(browser.visibleTexts("#races .finding"))
        .singleElement()
        .asString()
        .contains("20 of 22,650 pairs", "exceptions.csv", "300 lines", "200 more");
  }

  @Test
  void twoVariablesOnTheSameLinesAreBothNamed() {
    List<Finding> both =
        List.of(Samples.finding("left", 2, "a.c", 1, 2), Samples.finding("right", 1, "a.c", 1, 2));
    open(
        Samples.analysis(
            List.of("./app"),
            List.of(Samples.scheme("one", false, both), Samples.scheme("two", false, both)),
            List.of()),
        "#exceptions");
    assertThat(browser.visibleTexts("#exceptions .what .muted"))
        .containsExactly("write after read on left", "write after read on right");
    assertThat(browser.visibleTexts("#matrix + div td small")).containsExactly("left and right");
    assertThat(script("return document.querySelectorAll('[id^=site-]').length")).isEqualTo(1L);
  }

  @Test
  void aLinkToASiteOpensItWithinItsVariablesCard() {
    Finding lesser = Samples.finding("x", 1, "a.c", 5, 6);
    open(
        Samples.of(
            Samples.finding("y", 9, "a.c", 1, 1), Samples.finding("x", 2, "a.c", 3, 4), lesser),
        "#site-" + SitePair.idOf(lesser));
    assertThat(browser.find("#site-" + SitePair.idOf(lesser)).getText())
        .contains("a.c:5 ↔ a.c:6", "The earlier read");
  }

  @Test
  void aChecksPageTellsARacesCircumstancesAndNeverSaysException() throws IOException {
    open(PageSamples.check(List.of(PageSamples.race("write")), List.of(), List.of()), "#races");
    assertThat(browser.find("#races .finding").getText())
        .containsSubsequence(
            "data race",
            "balance is guarded by mu.",
            "./tests --fast",
            "The write by thread 2 \"teller\" in add",
            "Holds",
            "stats_mu",
            "deposit",
            "Where thread 0 created thread 2",
            "open_bank",
            "The earlier read",
            "Holds no lock");
    assertThat(browser.visibleTexts("#races :is(.cure, .locks) code"))
        .containsExactly("balance", "mu", "stats_mu");
    for (String word : List.of("teller", "stats_mu", "--fast")) {
      browser.find("#races input").sendKeys(word + " ");
      assertThat(browser.find("#races output").getText()).as(word).isEqualTo("1 of 1");
    }
    assertThat(
            script(
                    "return document.querySelector('header').textContent + document.querySelector('main').textContent")
                .toString())
        .doesNotContainIgnoringCase("exception")
        .doesNotContainIgnoringCase("scheme");
  }

  @Test
  void bugsLeadFromTheOverviewToTheirPlacesAndCanBeFiltered() {
    List<Bug> bugs =
        List.of(
            PageSamples.bug(Bug.Kind.DEADLOCK, "transfer", ""),
            PageSamples.bug(Bug.Kind.LOCK_ORDER, "audit", "A library was stripped."));
    open(PageSamples.check(List.of(), bugs, List.of()), "");
    assertThat(browser.visibleTexts(".leads .tag"))
        .containsExactly("deadlock", "lock-order", "uncertain");
    browser.find(".leads li:nth-child(2) a").click();
    browser.settle();
    assertThat(browser.find("#bugs .finding:nth-child(2)").getText())
        .containsSubsequence(
            "A library was stripped.",
            "thread 2 \"teller\" waits for mu",
            "audit",
            "thread 1 holds mu",
            "open_bank");
    browser.find("#bugs input").sendKeys("transfer");
    assertThat(browser.visibleTexts("#bugs summary > .tag")).containsExactly("deadlock");
  }

  @Test
  void aHangShowsOnceWhereAPoolsThreadsWait() {
    List<Finding.Related> places =
        IntStream.rangeClosed(1, 500)
            .mapToObj(
                thread ->
                    new Finding.Related("waits for `work`", PageSamples.called(thread, "take")))
            .toList();
    open(
        PageSamples.check(List.of(), List.of(), List.of(new Bugs.Hang(places, Circumstances.NONE))),
        "");
    browser.find(".leads a").click();
    browser.settle();
    assertThat(browser.visibleTexts("#bugs .sides section"))
        .singleElement()
        .asString()
        .contains("thread 1 waits for work", "499 threads from 2 to 500", "take");
  }

  @Test
  void aRaceWithAFreeIsToldOnceAsTheBug() {
    Bug bug = PageSamples.bug(Bug.Kind.USE_AFTER_FREE, "add", "");
    open(
        PageSamples.check(
            List.of(PageSamples.race(Circumstances.Side.FREE)), List.of(bug), List.of()),
        "");
    assertThat(browser.visibleTexts(".leads .tag")).containsExactly("use-after-free");
    browser.show("races");
    assertThat(browser.find("#races .empty").getText()).contains("among the bugs");
  }

  @Test
  void hostileCircumstancesStayTextAndFitAPhone() {
    onAPhone(
        () -> {
          open(
              PageSamples.checkWithEverywhere(
                  Samples.HOSTILE + "`<img src=x>`" + "long_name_".repeat(20)),
              "");
          openEverything();
          List.of("overview", "races", "bugs").forEach(HtmlReportTest::showWithinAPhone);
        });
    assertThat(browser.find("#bugs h3").getText()).contains(Samples.HOSTILE);
    assertThat(script("return document.querySelectorAll('script, img').length")).isEqualTo(1L);
  }

  @Test
  void aCleanRunSaysSoAndKeepsTheChartLibrarysLicence() throws IOException {
    open(Samples.of(), "");
    assertThat(browser.find("h1").getText()).isEqualTo("No exception was raised.");
    assertThat(browser.find("#overview").getText())
        .contains(
            "./app", "little parallelism", "cores=4", "1.2.3", "6.25%", "5 KiB/core", "-1.5%");
    VIEWS.forEach(browser::show);
    assertThat(Files.readString(page())).contains("Mike Bostock", "Permission to use");
  }

  private Analysis typical() throws IOException {
    Path source = Files.writeString(folder.resolve("app.c"), "x = total;\nflag = 1;\ntotal++;\n");
    return Samples.typical(source.toString());
  }

  private Path page() {
    return folder.resolve("out/report.html");
  }

  private void open(Analysis analysis, String fragment) {
    Reports.write(analysis, page().getParent());
    browser.open(page(), fragment);
  }

  private static void onAPhone(Runnable test) {
    browser
        .driver()
        .executeCdpCommand(
            "Emulation.setDeviceMetricsOverride",
            Map.of("width", 380, "height", 800, "deviceScaleFactor", 1, "mobile", false));
    try {
      test.run();
    } finally {
      browser.driver().executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }
  }

  private static void showWithinAPhone(String view) {
    browser.show(view);
    assertThat((Long) script("return document.documentElement.scrollWidth"))
        .as(view)
        .isLessThanOrEqualTo(380);
  }

  private static String focusedText() {
    return browser.driver().switchTo().activeElement().getText();
  }

  private static void openEverything() {
    script("document.querySelectorAll('details').forEach(card => card.open = true)");
  }

  private static Object script(String code) {
    return browser.driver().executeScript(code);
  }
}
