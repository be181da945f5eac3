package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.SourceFrame;
import dev.faultline.reports.digest.Digest;
import java.util.List;
import java.util.stream.Stream;

/** SARIF's location objects. GitHub refuses a whole file if one result has no file and line. */
record SarifLocations(Digest digest, SourceRoot root) {
  /** An access with no source, as in generated code, stands at the nearest caller that has one. */
  JsonObject of(AccessSite site) {
    List<SourceFrame> frames =
        Stream.concat(Stream.of(site.location()), site.stack().stream()).toList();
    SourceFrame frame =
        frames.stream()
            .filter(candidate -> !candidate.file().isEmpty())
            .findFirst()
            .or(
                () ->
                    frames.stream().filter(candidate -> !candidate.binary().isEmpty()).findFirst())
            .orElse(site.location());
    String program = digest.analysis().run().command().stream().findFirst().orElse("trace");
    return at(frame, pathOf(frame).isEmpty() ? program : pathOf(frame), Math.max(1, frame.line()));
  }

  JsonObject ofFrame(SourceFrame frame) {
    return at(frame, pathOf(frame), frame.file().isEmpty() ? 0 : frame.line());
  }

  private JsonObject at(SourceFrame frame, String path, int line) {
    JsonObject location = new JsonObject();
    if (!path.isEmpty()) {
      JsonObject physical = new JsonObject().with("artifactLocation", root.artifact(path));
      if (line > 0) {
        JsonObject region = new JsonObject().with("startLine", line);
        int column = digest.sources().columnInCodePoints(frame);
        physical.with("region", column > 0 ? region.with("startColumn", column) : region);
      }
      location.with("physicalLocation", physical);
    }
    if (!frame.function().isEmpty()) {
      JsonObject function =
          new JsonObject().with("fullyQualifiedName", frame.function()).with("kind", "function");
      location.with("logicalLocations", List.of(function));
    }
    return location;
  }

  private static String pathOf(SourceFrame frame) {
    return frame.file().isEmpty() ? frame.binary() : frame.file();
  }
}
