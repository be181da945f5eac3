package dev.faultline.analyzer.explore;

import dev.faultline.analyzer.concurrent.TaskFailures;
import dev.faultline.analyzer.control.Progress;
import dev.faultline.analyzer.record.launch.RecordException;
import dev.faultline.analyzer.record.schedule.Directions;
import dev.faultline.analyzer.record.schedule.Itinerary;
import dev.faultline.analyzer.record.schedule.Turn;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.Bugs;
import dev.faultline.models.result.Exploration;
import dev.faultline.models.result.Finding;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tries schedules until one fails. The tries of a round are planned before any of them runs, and
 * their results are taken in order, so the number of cores changes nothing.
 */
public final class Explorer implements AutoCloseable {
  /**
   * How far to search.
   *
   * @param time null for no limit
   */
  public record Limits(int tries, @Nullable Duration time, long seed, boolean comparesOutput) {}

  /**
   * What was found.
   *
   * @param failing null if no schedule fails
   * @param output the files with the failing run's standard output and error
   */
  public record Discovery(Analysis analysis, @Nullable Itinerary failing, List<Path> output) {}

  private record Failure(List<Turn> turns, String phrase) {}

  private static final long PERCENT = 100;
  private static final int FIRST_ROUND = 8;
  private static final int LONGEST_ROUND = 64;

  /** A trace costs as much as many tries, so a new path gets one for this many at most. */
  private static final int TRIES_PER_TRACE = 16;

  private static final int FIRST_TRACES = 4;

  /** A schedule that has been changed may wait for a thread that cannot come. */
  private static final long SHRINKING_PATIENCE_MILLIS = 200;

  private final Trials trials;
  private final Limits limits;
  private final Progress progress;
  private final Knowledge knowledge = new Knowledge();
  private final Tactics tactics;
  private final List<TryServer> servers = new ArrayList<>();
  private final Deque<List<Turn>> newPaths = new ArrayDeque<>();
  private final Set<String> caveats = new LinkedHashSet<>();
  private final long start = System.nanoTime();
  private Fate usual = new Fate(0, false, false, 0);
  private int tries = 1;
  private int traces;
  private int workers;

  /** The folder is for its own files. */
  public Explorer(Examinee target, Input input, Path folder, Limits limits, Progress progress) {
    trials = new Trials(target, input, folder);
    this.limits = limits;
    this.progress = progress;
    tactics = new Tactics(knowledge, limits.seed());
  }

  public Discovery explore() throws IOException {
    Analysis first;
    Failure failure;
    try (TracedRun run = trials.usual(limits.time(), false)) {
      if (run.fate.hasTimedOut() && trials.target.timeout() == null) {
        throw new RecordException(
            RecordException.FAILED,
            "the time was up before the first run had ended; raise --time, or give the program less to do");
      }
      knowledge.learn(run);
      usual = run.fate;
      first = run.analysis;
      if (usual.isBad()) {
        return tell(run, usual.failure(usual), List.of());
      }
      if (run.course.turns().isEmpty()) {
        caveats.add("The program started no thread, so it has only one schedule.");
      }
      failure = run.course.turns().isEmpty() ? null : search(run.course.turns());
    }
    if (failure == null) {
      return new Discovery(
          report(first, knowledge.races(null, List.of()), new Exploration(tries, "", List.of())),
          null,
          List.of());
    }
    return repeat(failure);
  }

  @Override
  public void close() {
    servers.forEach(TryServer::close);
  }

  private @Nullable Failure search(List<Turn> usualTurns) throws IOException {
    workers =
        Math.max(
            1, Math.min(Math.min(trials.target.check().jobs(), LONGEST_ROUND), limits.tries() - 1));
    while (servers.size() < workers) {
      servers.add(
          new TryServer(
              trials.target,
              withPoints(trials.directions()),
              trials.input,
              limits.comparesOutput()));
    }
    checkUsual(usualTurns);
    for (int round = FIRST_ROUND;
        tries < limits.tries() && hasTime();
        round = Math.min(LONGEST_ROUND, Math.max(FIRST_ROUND, tries / 2))) {
      List<Directions> planned =
          Stream.generate(() -> tactics.next(withPoints(trials.directions())))
              .limit(Math.min(round, limits.tries() - tries))
              .toList();
      List<TryServer.@Nullable Try> results = runAll(planned);
      for (int i = 0; i < planned.size(); i++) {
        TryServer.Try result = results.get(i);
        Failure failure = result == null ? null : take(planned.get(i), result);
        if (failure != null) {
          return usual.status() != 0 && result != null && result.fate().status() == 0
              ? blameUsual(result.fate(), usualTurns)
              : failure;
        }
      }
      while (!newPaths.isEmpty() && traces < FIRST_TRACES + tries / TRIES_PER_TRACE && hasTime()) {
        learnFrom(newPaths.remove());
      }
      progress.advanced(
          "Exploring",
          Math.max(
              PERCENT * tries / limits.tries(),
              limits.time() == null
                  ? 0
                  : PERCENT * (System.nanoTime() - start) / limits.time().toNanos()),
          PERCENT);
    }
    return null;
  }

  /** The usual schedule, as a try, shows what the others are compared with. */
  private void checkUsual(List<Turn> turns) {
    Directions again = withPoints(trials.following(turns));
    again.pairs = knowledge.openPairs();
    TryServer.Try first = alone(again);
    knowledge.learn(again.pairs, first.course());
    if (limits.comparesOutput() && alone(again).fate().output() != first.fate().output()) {
      throw new RecordException(
          RecordException.FAILED,
          "the program prints something else each time on one and the same schedule, so --same-output cannot judge it; leave that option out");
    }
    usual = usual.withOutput(first.fate().output());
  }

  private Failure blameUsual(Fate passing, List<Turn> usualTurns) {
    Fate failing = usual;
    usual = passing;
    return new Failure(usualTurns, failing.failure(passing));
  }

  /** Null stands for a try that was not begun. */
  private List<TryServer.@Nullable Try> runAll(List<Directions> planned) {
    TryServer.@Nullable Try[] results = new TryServer.Try[planned.size()];
    AtomicInteger next = new AtomicInteger();
    List<CompletableFuture<Boolean>> running =
        servers.stream()
            .limit(workers)
            .map(
                server ->
                    server.submit(
                        () -> {
                          for (int i;
                              hasTime() && (i = next.getAndIncrement()) < planned.size(); ) {
                            TryServer.Try result = server.run(planned.get(i), trials.limit());
                            results[i] = result;
                            if (!result.fate().failure(usual).isEmpty()) {
                              next.set(planned.size());
                            }
                          }
                          return true;
                        }))
            .toList();
    running.forEach(TaskFailures::join);
    return Arrays.asList(results);
  }

  private @Nullable Failure take(Directions planned, TryServer.Try result) {
    tries++;
    String phrase = result.fate().failure(usual);
    if (phrase.isEmpty()) {
      knowledge.learn(planned.pairs, result.course());
      // Another order of the locks may show a race on a known path, too.
      if (knowledge.isNewPath(result.course())
          || (tries >= 2 * TRIES_PER_TRACE && Integer.bitCount(tries) == 1)) {
        newPaths.add(result.course().turns());
      }
      return null;
    }
    if (workers > 1
        && !alone(planned).fate().failure(usual).equals(phrase)
        && !failsAgain(result.course().turns(), phrase)) {
      workers = 1;
      caveats.add(
          "A try failed beside others, and not on its own, so the rest ran one at a time. The tries may share a file or a port.");
      return null;
    }
    return new Failure(result.turns(), phrase);
  }

  private boolean failsAgain(List<Turn> turns, String phrase) {
    return alone(withPoints(trials.following(turns))).fate().failure(usual).equals(phrase);
  }

  private void learnFrom(List<Turn> turns) {
    traces++;
    try (TracedRun run = trials.traced(trials.following(turns), false)) {
      knowledge.learn(run);
    }
  }

  /** Shrinks a failure, and traces it. */
  private Discovery repeat(Failure failure) {
    progress.advanced("Shrinking", 0, 1);
    boolean hangs = failure.phrase().equals(Fate.TIMES_OUT);
    Duration limit = hangs ? trials.shortLimit() : trials.limit();
    List<Turn> shortest =
        Shrinker.shrink(
            failure.turns(),
            turns -> {
              Directions changed = withPoints(trials.following(turns));
              changed.patienceMillis = SHRINKING_PATIENCE_MILLIS;
              TryServer.Try result = alone(changed, limit);
              return result.fate().failure(usual).equals(failure.phrase()) ? result.turns() : null;
            });
    Discovery found =
        !hangs || shortest.equals(failure.turns()) || failsAgain(shortest, failure.phrase())
            ? trace(shortest, failure, limit)
            : null;
    return found != null ? found : Objects.requireNonNull(trace(failure.turns(), failure, limit));
  }

  /** Gives null if a shrunk schedule does not fail after all. */
  private @Nullable Discovery trace(List<Turn> turns, Failure failure, Duration limit) {
    Directions again = withPoints(trials.following(turns));
    again.pairs = knowledge.openPairs();
    try (TracedRun run = trials.traced(again, false, limit)) {
      long output = limits.comparesOutput() ? Fate.checksumOf(trials.folder.resolve("out")) : 0;
      if (!run.fate.withOutput(output).failure(usual).equals(failure.phrase())) {
        if (!turns.equals(failure.turns())) {
          return null;
        }
        caveats.add(
            "The failure did not repeat when its schedule was followed, so it also depends on something else, such as the time or a random number. The story and the output are those of the second run.");
      }
      knowledge.learn(run);
      return tell(run, failure.phrase(), again.pairs);
    }
  }

  private Discovery tell(TracedRun run, String failure, List<Directions.Pair> watched) {
    Narrator story = new Narrator(run);
    return new Discovery(
        report(
            run.analysis,
            knowledge.races(run.course, watched),
            new Exploration(tries, failure, story.scenes(failure))),
        run.itinerary(trials.program(), story.turns),
        List.of(trials.folder.resolve("out"), trials.folder.resolve("err")));
  }

  private Analysis report(Analysis base, List<Finding> races, Exploration exploration) {
    return base.with(
        races,
        new Bugs(true, knowledge.bugs(), base.bugs().suppressed(), base.bugs().hangs()),
        List.copyOf(caveats),
        exploration);
  }

  private TryServer.Try alone(Directions directions) {
    return alone(directions, trials.limit());
  }

  private TryServer.Try alone(Directions directions, Duration limit) {
    return TaskFailures.join(servers.get(0).submit(() -> servers.get(0).run(directions, limit)));
  }

  private Directions withPoints(Directions directions) {
    directions.points = knowledge.points();
    return directions;
  }

  private boolean hasTime() {
    return limits.time() == null || System.nanoTime() - start < limits.time().toNanos();
  }
}
