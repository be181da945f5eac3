package dev.faultline.reports;

import static org.assertj.core.api.Assertions.assertThat;

import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SourceFrame;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
