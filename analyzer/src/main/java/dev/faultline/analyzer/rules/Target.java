package dev.faultline.analyzer.rules;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** What the pattern of a {@code suppress} rule is matched against. */
enum Target {
  FUNCTION,
  FILE,
  LIBRARY,
  VARIABLE,
  INNERMOST;

  String keyword() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Each way in which a rule may spell this part of a race or bug. */
  Stream<String> spellings(Case found) {
    Stream<List<String>> spellings =
        switch (this) {
          case FUNCTION -> found.frames().map(frame -> Spellings.ofSymbol(frame.function()));
          case FILE -> found.frames().map(frame -> Spellings.ofPath(frame.file()));
          case LIBRARY -> found.frames().map(frame -> Spellings.ofLibrary(frame.binary()));
          case VARIABLE -> Stream.of(Spellings.ofVariable(found.variable()));
          case INNERMOST ->
              found.locations().stream().map(frame -> Spellings.ofSymbol(frame.function()));
        };
    return spellings.flatMap(List::stream);
  }
}
