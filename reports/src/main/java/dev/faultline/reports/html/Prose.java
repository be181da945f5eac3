package dev.faultline.reports.html;

import java.util.List;
import java.util.stream.IntStream;

/** A stretch of a sentence. Advice and messages put code between backticks. */
public record Prose(String text, boolean isCode) {
  public static List<Prose> parts(String sentence) {
    String[] pieces = sentence.split("`", -1);
    // A name from the program may hold a backtick of its own.
    if (pieces.length % 2 == 0) {
      return List.of(new Prose(sentence, false));
    }
    return IntStream.range(0, pieces.length)
        .mapToObj(at -> new Prose(pieces[at], at % 2 == 1))
        .toList();
  }
}
