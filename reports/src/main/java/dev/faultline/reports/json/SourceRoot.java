package dev.faultline.reports.json;

import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Turns paths into SARIF's URIs. A relative path, as {@code -ffile-prefix-map} leaves it, starts at
 * the build's folder, but readers of SARIF start at the top of the checkout.
 */
final class SourceRoot {
  private static final String BASE_ID = "%SRCROOT%";
  private static final Pattern LEADING_DOTS = Pattern.compile("^(\\.\\.?/)++");

  private final Path workingFolder;
  private final Path root;
  private boolean hasFoundFile;

  private SourceRoot(Path workingFolder, Path root) {
    this.workingFolder = workingFolder;
    this.root = root;
  }

  /** The root is the Git checkout that holds the folder, or else the folder itself. */
  static SourceRoot around(Path workingFolder) {
    Path start = workingFolder.toAbsolutePath();
    Path root =
        Stream.iterate(start, Objects::nonNull, Path::getParent)
            .filter(folder -> Files.exists(folder.resolve(".git")))
            .findFirst()
            .orElse(start);
    return new SourceRoot(start, root);
  }

  JsonObject artifact(String path) {
    if (path.startsWith("/")) {
      return new JsonObject().with("uri", "file://" + encoded(path));
    }
    String fromRoot = LEADING_DOTS.matcher(path).replaceFirst("");
    Optional<Path> found = existing(workingFolder, path).or(() -> existing(root, fromRoot));
    if (found.isPresent() && !found.get().startsWith(root)) {
      return artifact(found.get().toString());
    }
    hasFoundFile |= found.isPresent();
    String uri = found.map(file -> root.relativize(file).toString()).orElse(fromRoot);
    return new JsonObject().with("uri", encoded(uri)).with("uriBaseId", BASE_ID);
  }

  /** Where the root is, if a file was found under it. Otherwise the reader must say. */
  Optional<JsonObject> definition() {
    String folder = root.getParent() == null ? "/" : root + "/";
    return hasFoundFile
        ? Optional.of(new JsonObject().with(BASE_ID, artifact(folder)))
        : Optional.empty();
  }

  private static Optional<Path> existing(Path folder, String path) {
    try {
      return Optional.of(folder.resolve(path).normalize()).filter(Files::isRegularFile);
    } catch (InvalidPathException unusable) {
      return Optional.empty();
    }
  }

  private static String encoded(String path) {
    return URLEncoder.encode(path, StandardCharsets.UTF_8).replace("+", "%20").replace("%2F", "/");
  }
}
