package dev.faultline.analyzer.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.Workbench;
import dev.faultline.analyzer.Workbench.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packages work away from the checkout, for an ordinary user, on every Java at hand. */
class InstallIT {
  private static final Pattern SUPPORTED_JAVA = Pattern.compile("JAVA_VERSION=\"(1[7-9]|[2-9]\\d)");
  private static final int NOBODY = 65534;

  private static Workbench bench;
  private static String tarball;
  private static String debianPackage;
  private static Path demo;

  @BeforeAll
  static void makePackages(@TempDir Path folder) {
    bench = new Workbench(folder);
    List<String> made =
        bench
            .run(Workbench.ROOT.resolve("packaging/dist"), "dist")
            .expectSuccess()
            .out()
            .lines()
            .toList();
    tarball = made.get(0);
    debianPackage = made.get(1);
    demo = bench.build(Workbench.ROOT.resolve("sample-traces/demo/wordcount.c"));
    bench.run("chmod", "777", folder).expectSuccess();
  }

  @Test
  void theTarballRunsFromAnyFolderOnEveryJava() throws IOException {
    Files.createDirectory(bench.path("my tööls"));
    bench.run("tar", "-xf", tarball, "--strip-components=1", "-C", "my tööls").expectSuccess();
    for (Path javaHome : javaHomes()) {
      assertRunsTheDemo("my tööls", javaHome);
    }
    assertThat(bench.run("find", "my tööls", "-lname", Workbench.ROOT + "/*").out()).isEmpty();
  }

  @Test
  void theDebianPackageInstallsRunsAndLeavesNothing() {
    assertThat(bench.run("dpkg-deb", "--field", debianPackage, "Depends").out())
        .contains("java17-runtime-headless", "libdw1")
        .doesNotContain("libcapstone", "valgrind");
    bench.write("root/var/lib/dpkg/status", "");
    List<String> dpkg =
        List.of(
            "dpkg",
            "--root=" + bench.path("root"),
            "--log=/dev/null",
            "--force-depends,not-root,bad-path,script-chrootless");
    bench.run(dpkg, "--install", debianPackage).expectSuccess();
    assertThat(bench.path("root/usr/lib/faultline")).isDirectoryContaining("glob:**.jsa");
    assertRunsTheDemo("root/usr", Path.of(System.getProperty("java.home")));
    assertHasManualAndCompletion("root/usr");
    assertBuildsAndRunsTheExamplePlugin("root/usr");
    bench.run(dpkg, "--purge", "faultline").expectSuccess();
    assertThat(bench.path("root/usr/lib/faultline")).doesNotExist();
  }

  private static void assertRunsTheDemo(String prefix, Path javaHome) {
    List<String> asUser =
        System.getProperty("user.name").equals("root")
            ? List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups")
            : List.of();
    List<String> bareEnvironment =
        List.of("env", "-i", "PATH=/usr/bin:/bin", "JAVA_HOME=" + javaHome);
    Path launcher = bench.path(prefix + "/bin/faultline");
    String out = prefix.replace('/', '-') + "-on-" + javaHome.getFileName();
    Result result = bench.run(asUser, bareEnvironment, launcher, "run", "--out", out, "--", demo);
    assertThat(result.expectSuccess().out()).matches("\\d+ words on .*\n");
    assertThat(result.err()).contains("longest_word").doesNotContain("WARNING", "OpenJDK", "SLF4J");
    assertThat(bench.table(out + "/exceptions.csv")).isNotEmpty();
  }

  private static void assertBuildsAndRunsTheExamplePlugin(String prefix) {
    String samples = prefix + "/share/doc/faultline/sample-traces";
    String jar = prefix + "/lib/faultline/faultline.jar";
    bench
        .run("javac", "-cp", jar, "-d", "classes", samples + "/plugin/example/SingleWriter.java")
        .expectSuccess();
    bench
        .run("jar", "cf", "mine.jar", "-C", "classes", ".", "-C", samples + "/plugin", "META-INF")
        .expectSuccess();
    bench.write("race.trace", "T0|w(x)|a.c:1\nT1|r(x)|a.c:2\nT0|w(y)|a.c:3\n");
    List<String> options = List.of("--plugin=mine.jar", "--schedule=recorded", "--out=plugged");
    bench
        .run(bench.path(prefix + "/bin/faultline"), "analyze", "race.trace", options)
        .expectSuccess();
    assertThat(bench.table("plugged/exceptions.csv"))
        .extracting(row -> row.get("scheme"))
        .containsExactly("ce", "single-writer");
  }

  private static void assertHasManualAndCompletion(String prefix) {
    assertThat(bench.run("zcat", prefix + "/share/man/man1/faultline.1.gz").out())
        .startsWith(".TH FAULTLINE 1")
        .contains("\\-\\-error\\-exitcode");
    String complete =
        "source \"$0\"; COMP_WORDS=(faultline analyze --stop); COMP_CWORD=2; COMP_LINE=${COMP_WORDS[*]};"
            + " _complete_faultline; echo \"${COMPREPLY[@]}\"";
    Path script = bench.path(prefix + "/share/bash-completion/completions/faultline");
    assertThat(bench.run("bash", "-c", complete, script).out()).isEqualTo("--stop-at-first\n");
  }

  /** The Java that runs the tests, and each supported one that the system has. */
  private static List<Path> javaHomes() throws IOException {
    List<Path> homes = new ArrayList<>(List.of(Path.of(System.getProperty("java.home"))));
    Path system = Path.of("/usr/lib/jvm");
    try (Stream<Path> listed = Files.isDirectory(system) ? Files.list(system) : Stream.empty()) {
      for (Path home : listed.sorted().toList()) {
        Path release = home.resolve("release");
        if (Files.exists(release) && SUPPORTED_JAVA.matcher(Files.readString(release)).find()) {
          homes.add(home.toRealPath());
        }
      }
    }
    return homes.stream().distinct().toList();
  }
}
