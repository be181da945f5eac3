package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.record.ring.Protocol;
import dev.faultline.analyzer.record.schedule.Course;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.schedule.Sites;
import dev.faultline.models.result.Bug;
import dev.faultline.models.result.Finding;
import dev.faultline.trace.code.InstructionFacts;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the runs so far have shown: where to switch, which races there are, and in which orders
 * those have run.
 */
final class Knowledge {
  private static final int BOTH_ORDERS = Protocol.FIRST_THEN_SECOND | Protocol.SECOND_THEN_FIRST;

  /** A lock is mostly taken through one or two wrappers, and the last may be left by a jump. */
  private static final int LOCKING_FRAMES = 2;

  private static final int SWEPT_VISITS = 4;

  /** The tries that aim at something, in the order that they were thought of. */
  final Deque<List<Directions.Hold>> aims = new ArrayDeque<>();

  /**
   * Holds for every site, whether or not anything speaks for it. Those of later visits come last.
   */
  final PriorityQueue<Sweep> sweeps =
      new PriorityQueue<>(
          Comparator.comparingLong((Sweep sweep) -> sweep.hold().passes())
              .thenComparingInt(Sweep::number));

  /** By site: its most visits in one run. */
  final Map<Long, Long> visits = new LinkedHashMap<>();

  private final Set<Long> points = new LinkedHashSet<>();
  private final Map<Directions.Pair, Integer> orders = new LinkedHashMap<>();
  private final Set<List<Directions.Hold>> aimedAt = new HashSet<>();
  private final Set<Long> tracedCode = new HashSet<>();

  private final Set<Integer> ownFiles = new HashSet<>();
  private final Map<List<Object>, Race> races = new LinkedHashMap<>();
  private final Map<List<Object>, Bug> bugs = new LinkedHashMap<>();

  private int sweepCount;

  record Sweep(Directions.Hold hold, int number) {}

  private record Race(Finding finding, Directions.Pair sites) {}

  List<Long> points() {
    return List.copyOf(points);
  }

  /** Those that have not run in both orders. */
  List<Directions.Pair> openPairs() {
    return orders.entrySet().stream()
        .filter(pair -> pair.getValue() != BOTH_ORDERS)
        .map(Map.Entry::getKey)
        .limit(Protocol.MAX_PAIRS)
        .toList();
  }

  void learn(TracedRun run) {
    tracedCode.addAll(run.instructions().keySet());
    run.process.program().files().stream()
        .filter(file -> file.mainProgram() || !file.facts().system())
        .forEach(file -> ownFiles.add(Sites.numberOf(file)));
    run.instructions().keySet().stream()
        .filter(site -> isAtomic(run.at(site).facts()))
        .sorted()
        .forEach(points::add);
    for (Bug bug : run.analysis.bugs().found()) {
      bugs.putIfAbsent(
          List.of(
              bug.kind(),
              bug.places().stream()
                  .map(place -> place.site().location())
                  .collect(Collectors.toSet())),
          bug);
      if (bug.kind() == Bug.Kind.LOCK_ORDER) {
        aimAtCycle(run, bug);
      }
    }
    for (Finding race : run.races()) {
      long earlier = run.ownSiteOf(race.other());
      long later = run.ownSiteOf(race.access());
      Directions.Pair pair =
          new Directions.Pair(Math.min(earlier, later), Math.max(earlier, later));
      races.putIfAbsent(
          List.of(
              race.variable().name(),
              new HashSet<>(List.of(race.access().location(), race.other().location()))),
          new Race(race, pair));
      if (pair.first() != 0 && orders.putIfAbsent(pair, 0) == null) {
        points.addAll(List.of(earlier, later));
        aim(
            List.of(
                new Directions.Hold(earlier, later, 0, Protocol.HOLD_ALL | Protocol.HOLD_PROMPT)));
        aim(
            List.of(
                new Directions.Hold(later, earlier, 0, Protocol.HOLD_ALL | Protocol.HOLD_PROMPT)));
      }
    }
    learn(List.of(), run.course);
  }

  /** Takes a try that did not fail, with the pairs that it watched. */
  void learn(List<Directions.Pair> pairs, Course course) {
    for (int i = 0; i < pairs.size() && i < course.orders().size(); i++) {
      orders.merge(pairs.get(i), course.orders().get(i), (a, b) -> a | b);
    }
    course
        .visits()
        .forEach(
            (site, count) -> {
              for (long passes = visits.getOrDefault(site, 0L);
                  passes < Math.min(count, SWEPT_VISITS);
                  passes++) {
                sweeps.add(new Sweep(new Directions.Hold(site, 0, passes, 0), sweepCount++));
                if (passes == 1) {
                  sweeps.add(
                      new Sweep(new Directions.Hold(site, 0, 0, Protocol.HOLD_ALL), sweepCount++));
                }
              }
              visits.merge(site, count, Math::max);
            });
  }

  /** Whether a try has run code of the program's that no trace has. It says so once. */
  boolean isNewPath(Course course) {
    boolean isNew = false;
    for (long site : course.newCode()) {
      isNew |= ownFiles.contains(Sites.fileOf(site)) && tracedCode.add(site);
    }
    return isNew;
  }

  List<Bug> bugs() {
    return bugs.values().stream().sorted(Comparator.comparing(Bug::kind)).toList();
  }

  /**
   * All races, each with a note on its orders.
   *
   * @param failing the failing run's course, and the pairs that it watched; null if none failed
   */
  List<Finding> races(@Nullable Course failing, List<Directions.Pair> watched) {
    return races.values().stream()
        .map(race -> race.finding().noting(verdict(race.sites(), failing, watched)))
        .toList();
  }

  private String verdict(
      Directions.Pair pair, @Nullable Course failing, List<Directions.Pair> watched) {
    int passed = orders.getOrDefault(pair, 0);
    int place = watched.indexOf(pair);
    int failed = failing == null || place < 0 ? 0 : failing.orders().get(place);
    String order =
        (passed | failed) == BOTH_ORDERS
            ? "This race was made to happen in both orders"
            : "This race was not made to happen in both orders";
    if (failing != null
        && failing.turns().stream()
            .anyMatch(
                turn ->
                    turn.isForced()
                        && List.of(pair.first(), pair.second())
                            .contains(turn.site() & ~Sites.SPLIT))) {
      return ((passed | failed) == BOTH_ORDERS ? order + ", and" : "This race")
          + " does harm: the failing schedule needs a switch at one of its accesses.";
    }
    if (passed != 0 && (failed & ~passed) != 0) {
      return order + ". It may do harm: only the failing schedule had it in that order.";
    }
    return passed == BOTH_ORDERS
        ? order + ", and runs passed in each."
        : order + ", so it is not known whether it does harm.";
  }

  private static boolean isAtomic(InstructionFacts facts) {
    return BlockTable.synchronises(facts.owner())
        && (facts.isAtomic() || facts.hints().contains(InstructionFacts.Hint.SPIN_READ));
  }

  /**
   * Each thread is held where it asks for its inner lock. Those places come first, third and so on.
   */
  private void aimAtCycle(TracedRun run, Bug cycle) {
    Set<Directions.Hold> holds = new LinkedHashSet<>();
    for (int place = 0; place < cycle.places().size(); place += 2) {
      run.sitesOf(cycle.places().get(place).site()).stream()
          .limit(LOCKING_FRAMES)
          .forEach(
              call ->
                  holds.add(
                      new Directions.Hold(
                          (call + run.at(call).bytes().length() / 2) | Sites.CALL,
                          0,
                          0,
                          Protocol.HOLD_ALL)));
    }
    aim(List.copyOf(holds));
  }

  private void aim(List<Directions.Hold> holds) {
    if (aimedAt.add(holds)) {
      aims.add(holds);
    }
  }
}
