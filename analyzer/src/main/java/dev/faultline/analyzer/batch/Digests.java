package dev.faultline.analyzer.batch;

import dev.faultline.analyzer.config.SmallFiles;
import dev.faultline.models.Schemes;
import dev.faultline.reports.Reports;
import dev.faultline.reports.text.Sha256;
import dev.faultline.trace.Trace;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipFile;

/** Names for contents, from which the keys of finished work are made. */
final class Digests {
  private final Map<Path, String> known = new HashMap<>();

  /** Of a file, or of all the files under a folder. */
  String of(Path path) {
    return known.computeIfAbsent(path, Digests::read);
  }

  /** Of Faultline's own code, so that someone who changes a model gets no stale result. */
  String ofBuild() {
    List<String> parts = new ArrayList<>();
    for (Class<?> member : List.of(Trace.class, Schemes.class, Reports.class, Digests.class)) {
      try {
        Path module = Path.of(member.getProtectionDomain().getCodeSource().getLocation().toURI());
        parts.add(Files.isDirectory(module) ? of(module) : ofJar(module));
      } catch (IOException | URISyntaxException failure) {
        throw new BatchException("cannot read Faultline's own files; build it again", failure);
      }
    }
    return Sha256.shortName(parts);
  }

  /** A jar's own bytes hold the time of the build. */
  private static String ofJar(Path jar) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      return Sha256.shortName(
          zip.stream()
              .filter(entry -> !entry.getName().startsWith("META-INF/"))
              .map(entry -> entry.getName() + " " + entry.getCrc())
              .sorted()
              .toList());
    }
  }

  private static String read(Path path) {
    try (Stream<Path> files = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
      List<String> parts = new ArrayList<>();
      for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
        parts.add(path.relativize(file) + " " + Sha256.of(file));
      }
      return Sha256.shortName(parts);
    } catch (IOException failure) {
      throw new StudyPlan.Unavailable("cannot read " + path + ": " + SmallFiles.reason(failure));
    } catch (UncheckedIOException failure) {
      throw new StudyPlan.Unavailable("cannot read " + path + ": " + failure.getMessage());
    }
  }
}
