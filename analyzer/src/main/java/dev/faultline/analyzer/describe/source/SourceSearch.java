package dev.faultline.analyzer.describe.source;

import dev.faultline.analyzer.describe.binary.PlaceTable;
import dev.faultline.analyzer.describe.binary.SystemFiles;
import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * Where to look for sources that are not where the compiler saw them.
 *
 * @param folders absolute; each is tried with ever shorter tails of the file's path
 * @param prefixes tried first, in their order
 */
public record SourceSearch(List<String> folders, List<Prefix> prefixes) {
  public static final SourceSearch NONE = new SourceSearch(List.of(), List.of());

  /** Whole leading folders of a path, and what stands for them now. */
  public record Prefix(String built, String now) {
    /** The path with this prefix replaced, or empty if it lacks it. */
    String apply(String path) {
      String old = PlaceTable.tidy(built);
      if (old.isEmpty()) {
        return path.startsWith("/") ? "" : now + "/" + path;
      }
      boolean under = (path + "/").startsWith(old.endsWith("/") ? old : old + "/");
      return under ? now + "/" + path.substring(old.length()) : "";
    }
  }

  /** The files that may be the one at a path, the likeliest first. */
  List<String> files(String path, String binaryFolder) {
    return candidates(path, binaryFolder, File::isFile);
  }

  List<String> folders(String path, String binaryFolder) {
    return candidates(path, binaryFolder, File::isDirectory);
  }

  private List<String> candidates(String path, String binaryFolder, Predicate<File> exists) {
    List<String> tried = new ArrayList<>();
    for (Prefix prefix : prefixes) {
      tried.add(prefix.apply(path));
    }
    tried.add(path);
    // A file of the user's may have the name of an installed header.
    if (!SystemFiles.isHeader(path)) {
      for (int tail = 0; tail >= 0 && !folders.isEmpty(); tail = path.indexOf('/', tail + 1)) {
        for (String folder : folders) {
          tried.add(folder + "/" + path.substring(tail));
        }
      }
    }
    if (!path.startsWith("/")) {
      tried.add(binaryFolder + "/" + path);
    }
    List<String> found = new ArrayList<>();
    for (String candidate : tried) {
      if (!path.isEmpty() && !candidate.isEmpty() && exists.test(new File(candidate))) {
        found.add(candidate.equals(path) ? path : PlaceTable.tidy(candidate));
      }
    }
    return found;
  }
}
