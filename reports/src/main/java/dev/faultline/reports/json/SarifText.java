package dev.faultline.reports.json;

import dev.faultline.models.result.AccessSite;
import dev.faultline.reports.digest.Places;
import dev.faultline.reports.story.Story;
import dev.faultline.reports.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Turns stories into SARIF's messages, related locations and stacks. */
record SarifText(SarifLocations locations) {
  /** GitHub shows no more of a result's locations. */
  private static final int MAX_RELATED = 99;

  /** It stands at {@code anchor}, and links to every other place of the story. */
  JsonObject result(Story story, AccessSite anchor) {
    List<Story.Step> linked = new ArrayList<>(story.steps());
    linked.subList(Math.min(linked.size(), MAX_RELATED - 1), linked.size()).clear();
    List<String> sentences = new ArrayList<>();
    for (Story.Step step : linked) {
      sentences.add(linkedSentence(step, sentences.size() + 1));
    }
    if (anchor.equals(story.head().site())) {
      sentences.add(0, literal(sentence(story.head().text())));
    } else {
      linked.add(story.head());
      sentences.add(0, linkedSentence(story.head(), linked.size()));
    }
    story.remarks().forEach(remark -> sentences.add(literal(sentence(remark))));
    List<JsonObject> related = new ArrayList<>();
    for (Story.Step step : linked) {
      JsonObject location = locations.of(step.site()).with("id", related.size() + 1);
      related.add(location.with("message", message(step.text())));
    }
    List<JsonObject> stacks =
        Stream.concat(Stream.of(story.head()), story.steps().stream())
            .filter(step -> step.detail() != Story.Detail.PLACE)
            .map(this::stack)
            .toList();
    return new JsonObject()
        .with("message", new JsonObject().with("text", String.join(" ", sentences)))
        .with("locations", List.of(locations.of(anchor)))
        .with("relatedLocations", related)
        .with("stacks", stacks);
  }

  /** A notification has no related locations to link to. */
  JsonObject notification(Story story) {
    List<String> sentences = new ArrayList<>(List.of(sentence(story.head().text())));
    for (Story.Step step : story.steps()) {
      sentences.add(sentence(step.text() + " (" + Places.brief(step.site()) + ")"));
    }
    story.remarks().forEach(remark -> sentences.add(sentence(remark)));
    return new JsonObject()
        .with("level", story.severity().label())
        .with("message", message(String.join(" ", sentences)))
        .with("locations", List.of(locations.of(story.head().site())));
  }

  static JsonObject message(String text) {
    return new JsonObject().with("text", literal(text));
  }

  private JsonObject stack(Story.Step step) {
    return new JsonObject()
        .with("message", message(sentence(step.text())))
        .with(
            "frames",
            step.site().stack().stream()
                .map(frame -> new JsonObject().with("location", locations.ofFrame(frame)))
                .toList());
  }

  /** GitHub shows a related location only if the message links to it. */
  private static String linkedSentence(Story.Step step, int id) {
    String place = literal(Places.brief(step.site()).replace("\\", "\\\\"));
    return sentence(literal(step.text()) + " ([" + place + "](" + id + "))");
  }

  private static String sentence(String text) {
    return text.isEmpty()
        ? text
        : Character.toUpperCase(text.charAt(0))
            + text.substring(1)
            + (text.endsWith(".") ? "" : ".");
  }

  /** In a SARIF message, brackets make a link and braces make a placeholder. */
  private static String literal(String text) {
    return Words.visible(text)
        .replace("\\[", "\\\\[")
        .replace("\\]", "\\\\]")
        .replace("[", "\\[")
        .replace("]", "\\]")
        .replace("{", "{{")
        .replace("}", "}}");
  }
}
