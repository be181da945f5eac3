package dev.faultline.analyzer.bugs;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Gathers clues, and counts those that repeat. */
final class Clues {
  static final int MAX = 1000;

  private record Key(String what, long code) {}

  /** A clue, and how often it was seen. */
  static final class Counted {
    final Clue clue;
    long count;

    Counted(Clue clue) {
      this.clue = clue;
    }
  }

  /** Whole sentences on what was not looked for. */
  final Set<String> caveats = new LinkedHashSet<>();

  private final Map<Key, Counted> seen = new LinkedHashMap<>();

  /** The code tells it from others of which the same is said. */
  void add(String what, long code, Supplier<Clue> clue) {
    Key key = new Key(what, code);
    Counted counted = seen.get(key);
    if (counted == null && seen.size() == MAX) {
      caveats.add("Only the first " + MAX + " bugs of a process are kept, beside its races.");
      return;
    }
    if (counted == null) {
      counted = new Counted(clue.get());
      seen.put(key, counted);
    }
    counted.count++;
  }

  Collection<Counted> all() {
    return seen.values();
  }
}
