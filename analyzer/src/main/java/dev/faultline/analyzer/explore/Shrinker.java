package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.schedule.Turn;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes forced switches out of a failing schedule for as long as it fails in the same way. It tries
 * large bites first, as in "Simplifying and Isolating Failure-Inducing Input", IEEE TSE 2002. The
 * recorder passes over what no longer fits, and tells what it did in its place.
 */
final class Shrinker {
  private static final int MAX_TRIES = 600;
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** Gives the turns that were taken, or null if the run did not fail as before. */
  private final Function<List<Turn>, @Nullable List<Turn>> run;

  private final long deadline = System.nanoTime() + PATIENCE.toNanos();
  private final Set<List<Turn>> tried = new HashSet<>();
  private List<Turn> best;

  private Shrinker(List<Turn> failing, Function<List<Turn>, @Nullable List<Turn>> run) {
    best = failing;
    this.run = run;
  }

  static List<Turn> shrink(List<Turn> failing, Function<List<Turn>, @Nullable List<Turn>> run) {
    Shrinker shrinker = new Shrinker(failing, run);
    List<Turn> before;
    do {
      before = shrinker.best;
      shrinker.cutEnd();
      shrinker.dropThreads();
      shrinker.dropSwitches();
    } while (!before.equals(shrinker.best));
    return shrinker.best;
  }

  private void cutEnd() {
    for (int kept = 0; kept < best.size() && !accepts(best.subList(0, kept)); ) {
      kept += Math.max(1, (best.size() - kept) / 2);
    }
  }

  /** A thread with no turns runs only once the others' are over. */
  private void dropThreads() {
    List<Integer> threads =
        best.stream().map(Turn::thread).filter(thread -> thread != 0).distinct().toList();
    for (int bite = threads.size() / 2; bite > 0; bite /= 2) {
      for (int from = 0; from < threads.size(); from += bite) {
        List<Integer> dropped = threads.subList(from, Math.min(threads.size(), from + bite));
        accepts(best.stream().filter(turn -> !dropped.contains(turn.thread())).toList());
      }
    }
  }

  private void dropSwitches() {
    for (int bite = forced().size(); bite > 0; bite /= 2) {
      for (int from = 0; from < forced().size() && mayTry(); ) {
        List<Integer> places = forced().subList(from, Math.min(forced().size(), from + bite));
        if (!accepts(postponed(places)) && !accepts(joined(places)) && !accepts(unforced(places))) {
          from += bite;
        }
      }
    }
  }

  /** What these turns did is left to their threads' next ones. */
  private List<Turn> postponed(List<Integer> places) {
    Set<Integer> dropped = new HashSet<>(places);
    return IntStream.range(0, best.size())
        .filter(place -> !dropped.contains(place))
        .mapToObj(best::get)
        .toList();
  }

  /** Each takes in its thread's next turn. */
  private List<Turn> joined(List<Integer> places) {
    Set<Integer> open = new HashSet<>(places);
    Map<Integer, Integer> growing = new HashMap<>();
    List<Turn> turns = new ArrayList<>();
    for (int place = 0; place < best.size(); place++) {
      Turn turn = best.get(place);
      int at = Objects.requireNonNullElse(growing.remove(turn.thread()), turns.size());
      if (at == turns.size()) {
        turns.add(turn);
      } else {
        turns.set(
            at,
            new Turn(
                turn.thread(),
                turn.end(),
                turn.site(),
                turn.count(),
                turns.get(at).timeIsUp(),
                ""));
      }
      if (open.contains(place)) {
        growing.put(turn.thread(), at);
      }
    }
    return turns;
  }

  private List<Turn> unforced(List<Integer> places) {
    List<Turn> turns = new ArrayList<>(best);
    places.forEach(place -> turns.set(place, best.get(place).unforced()));
    return turns;
  }

  private List<Integer> forced() {
    return IntStream.range(0, best.size())
        .filter(place -> best.get(place).isForced())
        .boxed()
        .toList();
  }

  private boolean mayTry() {
    return tried.size() < MAX_TRIES && System.nanoTime() - deadline < 0;
  }

  private boolean accepts(List<Turn> planned) {
    List<Turn> taken = mayTry() && tried.add(List.copyOf(planned)) ? run.apply(planned) : null;
    boolean isBetter = taken != null && cost(taken) < cost(best);
    if (taken != null && isBetter) {
      best = taken;
    }
    return isBetter;
  }

  private static long cost(List<Turn> turns) {
    return turns.stream().filter(Turn::isForced).count() * Protocol.MAX_TURNS + turns.size();
  }
}
