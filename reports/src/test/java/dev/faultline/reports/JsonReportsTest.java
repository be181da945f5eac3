package dev.faultline.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Circumstances;
import dev.faultline.models.result.Finding;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.json.SavedAnalysis;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

class JsonReportsTest {
  private static final JsonMapper JSON = JsonMapper.shared();

  @TempDir Path folder;

  static Stream<Analysis> analyses() {
    AccessSite unknown = new AccessSite(-1, 0, SourceFrame.UNKNOWN, List.of(), List.of());
    return Stream.of(
        Samples.of(),
        Samples.typical("/src/a.c"),
        Samples.everywhere(Samples.HOSTILE),
        PageSamples.checkWithEverywhere(Samples.HOSTILE),
        Samples.of(Samples.finding("", 1, unknown, unknown)));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("analyses")
  void theJsonHasJustTheDocumentedFields(Analysis analysis) throws IOException {
    JsonNode schema =
        JSON.readTree(Path.of(System.getProperty("faultline.root"), "docs/report.schema.json"));
    forbidOtherFields(schema);
    assertThat(
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(schema)
                .validate(written(analysis, "report.json")))
        .isEmpty();
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("analyses")
  void theSarifFollowsTheOasisSchema(Analysis analysis) throws IOException {
    try (InputStream schema = getClass().getResourceAsStream("/schema/sarif-schema-2.1.0.json")) {
      assertThat(
              SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7)
                  .getSchema(schema)
                  .validate(written(analysis, "report.sarif")))
          .isEmpty();
    }
  }

  @Test
  void hostileTextComesBackUnchanged() {
    String text = "/" + Samples.HOSTILE + "\033\0 100%#?";
    JsonNode report = written(Samples.everywhere(text), "report.json");
    assertThat(report.at("/run/command/1").asString()).isEqualTo(text);
    assertThat(report.at("/schemes/0/findings/0/other/location/file").asString()).isEqualTo(text);
    JsonNode place =
        written(Samples.everywhere(text), "report.sarif").at("/runs/0/results/0/locations/0");
    assertThat(URI.create(place.at("/physicalLocation/artifactLocation/uri").asString()).getPath())
        .isEqualTo(text);
  }

  @Test
  void aNameCannotPlantALinkInASarifMessage() {
    JsonNode sarif = written(Samples.everywhere("[x](y){0}"), "report.sarif");
    assertThat(sarif.at("/runs/0/results/0/message/text").asString()).contains("\\[x\\](y){{0}}");
  }

  @Test
  void sarifHasOneResultForEachSiteAndEachCaseOfFalseSharing() {
    JsonNode results = written(Samples.typical("a.c"), "report.sarif").at("/runs/0/results");
    assertThat(results.findValuesAsString("level"))
        .containsExactly("error", "error", "warning", "note");
    assertThat(results.at("/0/locations/0/physicalLocation/region/startLine").asInt()).isEqualTo(3);
    assertThat(results.at("/0/relatedLocations/0/physicalLocation/region/startLine").asInt())
        .isEqualTo(1);
  }

  @Test
  void everySarifMessageLinksToItsOtherAccess() {
    JsonNode results = written(Samples.typical("a.c"), "report.sarif").at("/runs/0/results");
    assertThat(results)
        .isNotEmpty()
        .allMatch(
            result -> result.at("/message/text").asString().matches(".*\\.c:\\d+.*]\\(1\\).*"));
  }

  @Test
  void generatedCodeHasAFileAndALineInSarif() {
    SourceFrame unknown = SourceFrame.UNKNOWN;
    SourceFrame caller = Samples.frame("call_generated", "jit.c", 12);
    AccessSite called = new AccessSite(1, 0x7000, unknown, List.of(unknown, caller), List.of());
    AccessSite alone = new AccessSite(2, 0x7008, unknown, List.of(unknown), List.of());
    JsonNode result =
        written(Samples.of(Samples.finding("x", 1, called, alone)), "report.sarif")
            .at("/runs/0/results/0");
    JsonNode place = result.at("/locations/0/physicalLocation");
    assertThat(place.at("/artifactLocation/uri").asString()).isEqualTo("jit.c");
    assertThat(place.at("/region/startLine").asInt()).isEqualTo(12);
    JsonNode other = result.at("/relatedLocations/0/physicalLocation");
    assertThat(other.at("/artifactLocation/uri").asString()).isNotEmpty();
    assertThat(other.at("/region/startLine").asInt()).isEqualTo(1);
  }

  @Test
  void sarifCountsColumnsInCharacters() throws IOException {
    String file = source("a.c", "\u00e9x = 1;\n");
    JsonNode run =
        written(Samples.of(Samples.finding("x", 1, file, 1, 1)), "report.sarif").at("/runs/0");
    assertThat(run.at("/columnKind").asString()).isEqualTo("unicodeCodePoints");
    assertThat(run.at("/results/0/locations/0/physicalLocation/region/startColumn").asInt())
        .isEqualTo(2);
  }

  @Test
  void aFingerprintSurvivesAnotherFolderOrderAndThreadAndEditsAbove() throws IOException {
    String one = source("one/a.c", "x = 1;\ny = x;\nz = x;\n");
    String two = source("two/a.c", "// new\n\n  x = 1;\n  y = x;\n");
    List<String> before =
        fingerprints(
            Samples.of(Samples.finding("x", 9, one, 1, 2), Samples.finding("x", 5, one, 1, 3)));
    AccessSite read = Samples.access(7, "scan", two, 4);
    AccessSite write = Samples.access(8, "update", two, 3);
    assertThat(fingerprints(Samples.of(Samples.finding("x", 1, read, write))))
        .containsExactly(before.get(0));
    assertThat(before).doesNotHaveDuplicates();
  }

  @Test
  void findingsThatReadTheSameKeepTheirFingerprintsWhenTheirRanksSwap() throws IOException {
    String file = source("a.c", "x++;\nx++;\n");
    List<String> before =
        fingerprints(
            Samples.of(Samples.finding("x", 9, file, 1, 1), Samples.finding("x", 5, file, 2, 2)));
    List<String> after =
        fingerprints(
            Samples.of(Samples.finding("x", 9, file, 2, 2), Samples.finding("x", 5, file, 1, 1)));
    assertThat(after).containsExactly(before.get(1), before.get(0)).doesNotHaveDuplicates();
  }

  @Test
  void aCounterOnThreeHundredLinesGivesSmallReportsThatLoseNothing() throws IOException {
    List<Finding> findings = Samples.counter(300);
    findings.add(Samples.finding("rare", 1, "z.c", 1, 2));
    Analysis analysis = PageSamples.check(findings, List.of(), List.of());
    JsonNode report = written(analysis, "report.json");
    Path out = folder.resolve("out");

    for (String name : List.of("report.json", "report.sarif")) {
      assertThat(Files.size(out.resolve(name))).isLessThan(10_000_000);
    }
    assertThat(Samples.rows(out.resolve("exceptions.csv"))).hasSameSizeAs(findings);
    assertThat(report.at("/left_out/findings").asInt() + report.at("/schemes/0/findings").size())
        .isEqualTo(findings.size());
    assertThat(report.at("/sites").findValuesAsString("variable")).contains("rare");
    JsonNode run = JSON.readTree(out.resolve("report.sarif")).at("/runs/0");
    assertThat(run.at("/results")).hasSize(2);
    assertThat(run.at("/invocations").toString()).contains("leaves out 45,149 more sites");
    Path saved = out.resolve("report.json");
    assertThat(findings).allMatch(SavedAnalysis.baseline(saved)::has);
    assertThat(SavedAnalysis.read(saved).schemes().get(0).findings()).hasSameSizeAs(findings);
    Files.writeString(out.resolve("exceptions.csv"), "scheme,pc\n");
    assertThatThrownBy(() -> SavedAnalysis.read(saved)).hasMessageContaining("exceptions.csv");
  }

  @Test
  void sarifStaysWithinGitHubsLimitsAndSaysSo() throws IOException {
    Finding[] findings =
        IntStream.range(0, 5100)
            .mapToObj(number -> Samples.finding("v" + number, 1, "a.c", 1, 2))
            .toArray(Finding[]::new);
    JsonNode run = written(Samples.of(findings).asCheck(), "report.sarif").at("/runs/0");
    assertThat(run.at("/results").size()).isBetween(1000, 5000);
    assertThat(Files.size(folder.resolve("out/report.sarif"))).isLessThan(10_000_000);
    assertThat(run.findValuesAsString("primaryLocationLineHash")).doesNotHaveDuplicates();
    assertThat(run.at("/invocations").toString()).contains("To stay within GitHub's limits");
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("analyses")
  void aReportReadsBack(Analysis analysis) throws IOException {
    ObjectNode first = (ObjectNode) written(analysis, "report.json");
    Analysis again = SavedAnalysis.read(folder.resolve("out/report.json"));
    assertThat(again.bugs()).isEqualTo(analysis.bugs());
    assertThat(((ObjectNode) written(again, "report.json")).without("waits").toString())
        .isEqualTo(first.without("waits").toString());
  }

  @Test
  void aChecksAlertStaysPutWhateverRanFirstOrMostOften() throws IOException {
    String one = source("one/a.c", "x = 1;\nx = 2;\nx = 3;\n");
    String two = source("two/a.c", "// new\nx = 1;\nx = 2;\nx = 3;\n");
    AccessSite first = Samples.access(1, "update", two, 2);
    Analysis before =
        Samples.of(Samples.finding("x", 9, one, 2, 3), Samples.finding("x", 5, one, 1, 2));
    Analysis after = Samples.of(Samples.finding("x", 1, Samples.access(2, "scan", two, 4), first));
    String name = "primaryLocationLineHash";
    assertThat(written(after.asCheck(), "report.sarif").findValuesAsString(name))
        .hasSize(1)
        .isEqualTo(written(before.asCheck(), "report.sarif").findValuesAsString(name));
  }

  @Test
  void sarifTellsARaceWithAFreeAsTheBugAndAHangAsANotification() {
    Bug bug = PageSamples.bug(Bug.Kind.USE_AFTER_FREE, "drop", "");
    Bugs.Hang hang = new Bugs.Hang(bug.places(), Circumstances.NONE);
    Analysis analysis =
        PageSamples.check(List.of(PageSamples.race("free")), List.of(bug), List.of(hang));
    JsonNode run = written(analysis, "report.sarif").at("/runs/0");
    assertThat(run.findValuesAsString("ruleId")).containsExactly("use-after-free");
    assertThat(run.at("/invocations/0/toolExecutionNotifications/0/message/text").asString())
        .contains("Thread 2 waits for `mu` (bank.c:10).");
  }

  private String source(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text).toString();
  }

  private List<String> fingerprints(Analysis analysis) {
    return written(analysis, "report.sarif").findValuesAsString("accessPair/v1");
  }

  private JsonNode written(Analysis analysis, String name) {
    Reports.write(analysis, folder.resolve("out"));
    return JSON.readTree(folder.resolve("out").resolve(name));
  }

  /** The published schema is open, so that it accepts the fields of later releases. */
  private static void forbidOtherFields(JsonNode schema) {
    schema.forEach(JsonReportsTest::forbidOtherFields);
    if (schema.has("properties")) {
      ((ObjectNode) schema).put("additionalProperties", false);
    }
  }
}
