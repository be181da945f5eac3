package dev.faultline.reports.html;

import dev.faultline.reports.text.Numbers;
import dev.faultline.reports.text.Words;
import java.util.List;
import java.util.stream.IntStream;

/** A stretch of a sentence. Advice and messages put code between backticks. */
public record Prose(String text, boolean isCode) {
  private static final int MAX_LISTED = 8;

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

  /** Such as "threads 1, 2 and 3", from ascending numbers. */
  public static String numbered(String noun, List<Integer> numbers) {
    if (numbers.size() > MAX_LISTED) {
      return "%s from %s to %s"
          .formatted(
              Numbers.count(numbers.size(), noun), numbers.get(0), numbers.get(numbers.size() - 1));
    }
    return noun
        + (numbers.size() == 1 ? " " : "s ")
        + Words.list(numbers.stream().map(String::valueOf).toList());
  }
}
