package dev.faultline.analyzer.cli;

import dev.faultline.analyzer.describe.source.SourceSearch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say where a program's sources are now. */
final class SourceOptions {
  @Option(
      names = "--source-path",
      paramLabel = "DIR",
      description = "Look for sources under DIR too. May be repeated.")
  private List<Path> folders = new ArrayList<>();

  @Option(
      names = "--source-map",
      paramLabel = "OLD=NEW",
      description = "Look under NEW for the sources that were compiled under OLD. May be repeated.")
  private List<String> maps = new ArrayList<>();

  SourceSearch search() {
    List<String> searched = new ArrayList<>();
    for (Path folder : folders) {
      searched.add(existing("--source-path", folder));
    }
    List<SourceSearch.Prefix> prefixes = new ArrayList<>();
    for (String map : maps) {
      int equals = map.indexOf('=');
      if (equals <= 0 || equals == map.length() - 1) {
        throw new UsageException(
            "--source-map needs OLD=NEW, such as /build/src=., not '" + map + "'");
      }
      String now = existing("--source-map", Path.of(map.substring(equals + 1)));
      prefixes.add(new SourceSearch.Prefix(map.substring(0, equals), now));
    }
    return new SourceSearch(searched, prefixes);
  }

  private static String existing(String option, Path folder) {
    if (!Files.isDirectory(folder)) {
      throw new UsageException(
          option + ": " + folder + " is not a folder; name one that holds the sources");
    }
    return folder.toAbsolutePath().normalize().toString();
  }
}
