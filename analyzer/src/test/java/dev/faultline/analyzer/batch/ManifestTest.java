package dev.faultline.analyzer.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.config.SavedForms;
import dev.faultline.models.settings.SettingException;
import dev.faultline.reports.papers.Paper;
import dev.faultline.reports.papers.Papers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ManifestTest {
  private static final String STUDY =
      """
      schemes = ["hb", "CE"]
      threads = [2, 4]
      seeds = [1, 2, 3]
      timeout = "2m"
      [sweep]
      ce.line-bytes = [32, 64]
      [slurm]
      partition = "short"
      time = "90s"
      memory = "2g"
      [[workload]]
      name = "naïve"
      command = ["./app", "-p{threads}"]
      inputs = ["data"]
      environment = { MODE = "a b" }
      """;
  private static final String WORKLOAD = "[[workload]]\nname = 'a'\ncommand = ['./a']\n";

  @TempDir Path folder;

  static List<Named<byte[]>> savedForms() {
    return SavedForms.of(STUDY);
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsTheSameHoweverItWasSaved(byte[] bytes) throws IOException {
    Manifest manifest =
        ManifestReader.read(Files.write(folder.resolve("s.toml"), bytes), List.of(), null);
    assertThat(manifest.schemes()).containsExactly("ce", "hb");
    assertThat(manifest.timeoutSeconds()).isEqualTo(120);
    assertThat(manifest.sweep()).isEqualTo(Map.of("ce.line-bytes", List.of("32", "64")));
    assertThat(manifest.slurm())
        .isEqualTo(new Manifest.Slurm(List.of("--partition=short", "--time=0:90"), 2048, 1, ""));
    assertThat(manifest.workloads().get(0).name()).isEqualTo("naïve");
    assertThat(manifest.workloads().get(0).environment()).isEqualTo(Map.of("MODE", "a b"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          ;sedes = [1]                                      | 2 | did you mean 'seeds'
          ;schemes = ['vulkan']                             | 2 | did you mean 'vulcan'
          ;threads = [0]                                    | 2 | whole numbers from 1
          ;skip = '2 billion'                               | 2 | such as 5000, 100M
          ;threads = []                                     | 2 | is empty
          ;seeds = [1, 1]                                   | 2 | a value twice
          ;recordings = 0                                   | 2 | whole numbers from 1
          ;recordings = [2, 3]                              | 2 | takes one number
          ;timeout = 30                                     | 2 | with its unit
          ;memory = '4m'                                    | 2 | at least 256m
          ;sample = 'yes'                                   | 2 | auto
          ;schedule = fast                                  | 2 | needs quotes
          ;rules = 'none.rules'                             | 2 | no rules file
          ;include = 'none.toml'                            | 2 | no manifest
          [sweep];ce.line-byte = [32]                       | 2 | did you mean 'ce.line-bytes'
          [sweep];;ce.line-bytes = [32, 33]                 | 3 | power of two
          [settings];ce.line-bytes = [32, 64]               | 2 | move it to [sweep]
          [settings];cores = 2;[sweep];cores = [4]          | 4 | set twice
          [slurm];options = ['--array=1-4']                 | 2 | must control
          [slurm];options = ['--job=mine']                  | 2 | must control
          ;[[workload]];name = 'b'                          | 2 | a command or a trace
          [[workload]];name = 'b';command = './b -n 4'      | 3 | list of words
          [[workload]];name = '../b';command = ['b']        | 2 | needs a name
          [[workload]];name = 'a';command = ['b']           | 5 | another workload is named
          ;[[workload]];name = 'b';command = ['{threads}']  | 2 | threads = [4, 8]
          [[workload]];name = 'b';trace = 't';roi = 'f'     | 4 | is not recorded
          [[workload]];name = 'b';command = ['b'];seeds = 1 | 4 | unknown key 'seeds'
          """)
  void namesTheLineOfAMistake(String lines, int line, String words) {
    assertThatThrownBy(() -> read(lines.replace(';', '\n') + "\n" + WORKLOAD))
        .isInstanceOf(SettingException.class)
        .hasMessageContainingAll("s.toml:" + line + ": ", words);
  }

  @Test
  void aNameAndAWindowMoveTheWindowOfAnIncludedWorkload() throws IOException {
    Files.writeString(
        folder.resolve("suite.toml"),
        WORKLOAD + "roi = 'f'\nskip = 1\n" + WORKLOAD.replace("'a'", "'other'"));
    String study = "include = 'suite.toml'\nlimit = 7\n[[workload]]\nname = 'a'\nskip = '2K'\n";
    assertThat(read(study).workloads())
        .extracting(one -> List.of(one.name(), one.roi(), one.skip(), one.limit()))
        .containsExactly(List.of("a", "f", 2000L, 7L), List.of("other", "", 0L, 7L));
    assertThatThrownBy(() -> read(study.replace("'a'", "'othre'")))
        .hasMessageContainingAll("s.toml:4: ", "did you mean 'other'");
  }

  @Test
  void recordsOnceForEachThreadCountAndAnalysesManyTimes() throws IOException {
    List<Job> jobs = plan(withFiles(STUDY), "1").jobs();
    assertThat(jobs).hasSize(2 + 2 * 2 * 3).extracting(Job::id).doesNotHaveDuplicates();
    assertThat(jobs)
        .filteredOn(Job.Recording.class::isInstance)
        .extracting(job -> ((Job.Recording) job).command().get(1))
        .containsExactly("-p2", "-p4");
  }

  @Test
  void aKeyFollowsWhatTheResultDependsOnAndNothingElse() throws IOException {
    List<String> before = ids(withFiles(STUDY), "1");
    assertThat(ids(read(STUDY.replace("2m", "9m").replace("3]", "3, 4]")), "1"))
        .containsAll(before);
    assertThat(ids(read(STUDY.replace("[32, 64]", "[16, 8]")), "1"))
        .filteredOn(before::contains)
        .as("the recordings")
        .hasSize(2);
    assertThat(ids(read(STUDY), "2")).doesNotContainAnyElementsOf(before);
    assertThat(ids(read(STUDY.replace("a b", "c")), "1")).doesNotContainAnyElementsOf(before);
    for (String file : List.of("app", "data")) {
      Manifest manifest = withFiles(STUDY);
      Files.writeString(folder.resolve(file), "changed");
      assertThat(ids(manifest, "1")).doesNotContainAnyElementsOf(before);
    }
  }

  @Test
  void aWorkloadsWindowGoesBeforeTheStudys() throws IOException {
    String study = "skip = '1.5G'\nlimit = '100m'\n[[workload]]\nname = 'a'\ncommand = ['./app']\n";
    Job.Recording recording =
        (Job.Recording) plan(withFiles(study + "limit = 5000\nroi = 'f'"), "1").jobs().get(0);
    assertThat(recording.options()).containsExactly("--roi=f", "--skip=1500000000", "--limit=5000");
  }

  @Test
  void aMissingProgramIsSkipped() throws IOException {
    StudyPlan plan = plan(withFiles(STUDY + WORKLOAD), "1");
    assertThat(plan.skipped()).singleElement().asString().contains("/a is missing");
    assertThat(plan.jobs()).hasSize(14);
  }

  @Test
  void localJobsAreBoundedByCoresAndMemory() {
    StudyFolder study = new StudyFolder(folder);
    assertThat(new LocalExecutor(study, 4, 64_000, 1000).slots(100)).isEqualTo(4);
    assertThat(new LocalExecutor(study, 64, 16_000, 5000).slots(100)).isEqualTo(3);
    assertThat(new LocalExecutor(study, 64, 1000, 5000).slots(100)).isEqualTo(1);
    assertThat(new LocalExecutor(study, 8, 16_000, 0).resources(2))
        .isEqualTo(new JobScripts.Resources(4, 8000, ""));
  }

  @Test
  void theReadyManifestsHaveNoMistake() throws IOException {
    try (Stream<Path> files = Files.list(Workbench.ROOT.resolve("sample-traces/studies"))) {
      assertThat(files.map(file -> ManifestReader.read(file, List.of(), null)))
          .hasSizeGreaterThan(3)
          .allMatch(manifest -> manifest.workloads().size() >= 5);
    }
  }

  @Test
  void thePublishedStudyRunsEachSchemeAsItsPaperDid() {
    Manifest study =
        ManifestReader.read(
            Workbench.ROOT.resolve("sample-traces/studies/study.toml"), List.of(), null);
    Map<String, Workload> named = new HashMap<>();
    study.workloads().forEach(one -> named.put(one.name(), one));

    assertThat(study.schemesFor(named.get("blackscholes"), "8"))
        .containsExactly("ce", "drfx", "clean");
    assertThat(study.schemesFor(named.get("canneal"), "8")).containsExactly("ce");
    assertThat(study.schemesFor(named.get("splash2-fft"), "4")).containsExactly("drfx", "vulcan");
    assertThat(study.schemesFor(named.get("vips"), "4")).isEmpty();
    for (Paper paper : Papers.all()) {
      assertThat(study.settings().entrySet()).containsAll(paper.settings().entrySet());
      for (List<String> names : paper.programs().values()) {
        for (Paper.Figure figure : names.isEmpty() ? List.<Paper.Figure>of() : paper.figures()) {
          assertThat(names).as(paper.name()).anyMatch(named::containsKey);
          assertThat(study.threads()).contains(figure.threads());
          assertThat(study.schemes()).contains(figure.scheme());
        }
      }
    }
  }

  @Test
  void asInThePapersAWorkloadThatNoneRanIsSkipped() throws IOException {
    String study = STUDY.replace("[2, 4]", "[4, 8]\nas_in_papers = true");
    StudyPlan plan =
        plan(
            withFiles(study + "[[workload]]\nname = 'vips'\ncommand = ['./app', '{threads}']"),
            "1");

    assertThat(plan.skipped()).singleElement().asString().contains("naïve", "remove as_in_papers");
    assertThat(plan.jobs())
        .hasSize(1 + 2 * 3)
        .allMatch(job -> job.description().contains("vips threads=8"));
    assertThat(((Job.Analysis) plan.jobs().get(1)).options()).contains("--scheme=ce");
  }

  private Manifest read(String text) throws IOException {
    return ManifestReader.read(Files.writeString(folder.resolve("s.toml"), text), List.of(), null);
  }

  private Manifest withFiles(String text) throws IOException {
    Files.writeString(folder.resolve("app"), "program");
    Files.writeString(folder.resolve("data"), "input");
    return read(text);
  }

  private StudyPlan plan(Manifest manifest, String version) {
    return new StudyPlan(
        manifest, manifest.workloads(), Map.of(), new StudyFolder(folder), version);
  }

  private List<String> ids(Manifest manifest, String version) {
    return plan(manifest, version).jobs().stream().map(Job::id).toList();
  }
}
