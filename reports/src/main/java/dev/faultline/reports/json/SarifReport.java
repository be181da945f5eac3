package dev.faultline.reports.json;

import static dev.faultline.reports.json.SarifText.message;

import dev.faultline.models.result.Bugs;
import dev.faultline.reports.digest.Digest;
import dev.faultline.reports.story.BugStory;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Writes SARIF 2.1.0, for editors and code scanning. */
public final class SarifReport {
  private static final String SCHEMA =
      "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

  private SarifReport() {}

  public static void write(Digest digest, Writer out) throws IOException {
    SourceRoot root = SourceRoot.around(Path.of(""));
    SarifText text = new SarifText(new SarifLocations(digest, root));
    SarifResults results = new SarifResults(digest, text);
    List<JsonObject> notifications = new ArrayList<>();
    for (Bugs.Hang hang : digest.analysis().bugs().hangs()) {
      notifications.add(text.notification(BugStory.of(hang)));
    }
    Stream.concat(digest.caveats().stream(), results.leftOut().stream())
        .map(caveat -> new JsonObject().with("level", "note").with("message", message(caveat)))
        .forEach(notifications::add);
    JsonObject driver =
        new JsonObject()
            .with("name", "Faultline")
            .with("version", digest.analysis().run().version())
            .with("rules", List.of(SarifRule.values()), SarifReport::rule);
    JsonObject invocation =
        new JsonObject()
            .with("executionSuccessful", true)
            .with("toolExecutionNotifications", notifications);
    JsonObject run =
        new JsonObject()
            .with("tool", new JsonObject().with("driver", driver))
            .with("invocations", List.of(invocation))
            .with("columnKind", "unicodeCodePoints")
            .with("results", results.all());
    root.definition().ifPresent(bases -> run.with("originalUriBaseIds", bases));
    new JsonObject()
        .with("$schema", SCHEMA)
        .with("version", "2.1.0")
        .with("runs", List.of(run))
        .writeIndented(out);
  }

  private static JsonObject rule(SarifRule rule) {
    return new JsonObject()
        .with("id", rule.id())
        .with("shortDescription", message(rule.title))
        .with("fullDescription", message(rule.description))
        .with("help", message(rule.help));
  }
}
