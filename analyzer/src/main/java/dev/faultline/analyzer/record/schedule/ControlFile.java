package dev.faultline.analyzer.record.schedule;

import static dev.faultline.analyzer.record.ring.Protocol.CODE_AT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_CLAIMED;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_CODE_COUNT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_DEADLOCKED;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_DEPTH;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_EARLY_WAKES;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_FIRST_STEP;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_FOLLOWED;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_HEADER_END;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_HOLD_COUNT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_IS_ALONE;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_LEFT_AT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_LONG_RUNS;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_PAIR_COUNT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_PATIENCE_MILLIS;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_PID;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_PLANNED_COUNT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_POINT_COUNT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_PROGRAM;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_RESETS_SIGNALS;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_SEED;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_SERVES;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_SITE_COUNT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_STEPS;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_STOPPED_PID;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_STOPS_AT_FAILURE;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_STOP_SITE;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_STOP_THREAD;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_STOP_VISIT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_STRATEGY;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_TAKEN_COUNT;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_TRACES;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_USUAL_LONG_RUNS;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_USUAL_STEPS;
import static dev.faultline.analyzer.record.ring.Protocol.CONTROL_WORDS;
import static dev.faultline.analyzer.record.ring.Protocol.HOLDS_AT;
import static dev.faultline.analyzer.record.ring.Protocol.MAX_CODE;
import static dev.faultline.analyzer.record.ring.Protocol.MAX_HOLDS;
import static dev.faultline.analyzer.record.ring.Protocol.MAX_PAIRS;
import static dev.faultline.analyzer.record.ring.Protocol.MAX_POINTS;
import static dev.faultline.analyzer.record.ring.Protocol.MAX_SITES;
import static dev.faultline.analyzer.record.ring.Protocol.MAX_TURNS;
import static dev.faultline.analyzer.record.ring.Protocol.PAIRS_AT;
import static dev.faultline.analyzer.record.ring.Protocol.PAIR_WORDS;
import static dev.faultline.analyzer.record.ring.Protocol.PLANNED_AT;
import static dev.faultline.analyzer.record.ring.Protocol.POINTS_AT;
import static dev.faultline.analyzer.record.ring.Protocol.SITES_AT;
import static dev.faultline.analyzer.record.ring.Protocol.SITE_WORDS;
import static dev.faultline.analyzer.record.ring.Protocol.TAKEN_AT;
import static dev.faultline.analyzer.record.ring.Protocol.TURN_WORDS;

import dev.faultline.analyzer.record.ring.Protocol;
import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The file that is shared with a controlled recorder. protocol.h has its layout. */
public final class ControlFile {
  private static final Protocol.TurnEnd[] ENDS = Protocol.TurnEnd.values();

  public final Path path;
  private final LongBuffer words;
  private final Set<Long> points = new HashSet<>();
  private int knownCode;

  public ControlFile(Path path) throws IOException {
    this.path = path;
    try (FileChannel file =
        FileChannel.open(
            path,
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE)) {
      words =
          file.map(FileChannel.MapMode.READ_WRITE, 0, (long) CONTROL_WORDS * Long.BYTES)
              .order(ByteOrder.LITTLE_ENDIAN)
              .asLongBuffer();
    }
  }

  /** The next process that opens it forks tries. */
  public void askForServer() {
    words.put(CONTROL_SERVES, 1);
  }

  /** Prepares a run. */
  // Protocol's enumerations are generated from the C ones, so an ordinal is the C value.
  @SuppressWarnings("EnumOrdinal")
  public void write(Directions run) {
    words.put(CONTROL_CLAIMED, new long[CONTROL_HEADER_END - CONTROL_CLAIMED]);
    Directions.Stop stop = Objects.requireNonNullElse(run.stop, new Directions.Stop(0, 0, 0));
    words
        .put(CONTROL_TRACES, run.traces ? 1 : 0)
        .put(CONTROL_IS_ALONE, run.isAlone ? 1 : 0)
        .put(CONTROL_RESETS_SIGNALS, run.resetsSignals ? 1 : 0)
        .put(CONTROL_PROGRAM, run.program.isEmpty() ? 0 : Sites.hashOf(run.program))
        .put(CONTROL_STRATEGY, run.strategy.ordinal())
        .put(CONTROL_SEED, run.seed)
        .put(CONTROL_DEPTH, run.depth)
        .put(CONTROL_FIRST_STEP, run.firstStep)
        .put(CONTROL_USUAL_STEPS, run.usualSteps)
        .put(CONTROL_USUAL_LONG_RUNS, run.usualLongRuns)
        .put(CONTROL_EARLY_WAKES, run.earlyWakes)
        .put(CONTROL_PATIENCE_MILLIS, run.patienceMillis)
        .put(CONTROL_STOP_THREAD, stop.thread())
        .put(CONTROL_STOP_SITE, stop.site())
        .put(CONTROL_STOP_VISIT, stop.visit())
        .put(CONTROL_STOPS_AT_FAILURE, run.stopsAtFailure ? 1 : 0);
    putRows(
        CONTROL_HOLD_COUNT,
        HOLDS_AT,
        MAX_HOLDS,
        run.holds,
        hold -> new long[] {hold.site(), hold.partner(), hold.passes(), hold.flags()});
    putRows(
        CONTROL_PAIR_COUNT,
        PAIRS_AT,
        MAX_PAIRS,
        run.pairs,
        pair -> new long[] {pair.first(), pair.second(), 0});
    putRows(
        CONTROL_PLANNED_COUNT,
        PLANNED_AT,
        MAX_TURNS,
        run.turns,
        turn ->
            new long[] {
              turn.thread(),
              turn.end().ordinal(),
              turn.site(),
              turn.count(),
              turn.timeIsUp() ? 1 : 0
            });
    addPoint(stop.site());
    run.turns.forEach(turn -> addPoint(turn.site()));
    run.points.forEach(this::addPoint);
  }

  /** The try's process, or 0 if there is none yet. */
  public long pid() {
    return words.get(CONTROL_PID);
  }

  /** The process that waits for gdb, or 0. */
  public long stoppedPid() {
    return words.get(CONTROL_STOPPED_PID);
  }

  /** The run is over. A wild store of the program's may have hit the file. */
  public Course read() {
    List<Turn> turns = new ArrayList<>();
    for (int row = 0, at = TAKEN_AT;
        row < count(CONTROL_TAKEN_COUNT, MAX_TURNS);
        row++, at += TURN_WORDS) {
      turns.add(
          new Turn(
              (int) words.get(at),
              ENDS[count(at + 1, ENDS.length - 1)],
              words.get(at + 2),
              words.get(at + 3),
              words.get(at + 4) != 0,
              ""));
    }
    Map<Long, Long> visits = new LinkedHashMap<>();
    for (int row = 0; row < count(CONTROL_SITE_COUNT, MAX_SITES); row++) {
      visits.put(
          words.get(SITES_AT + row * SITE_WORDS), words.get(SITES_AT + row * SITE_WORDS + 1));
    }
    List<Integer> orders =
        IntStream.range(0, count(CONTROL_PAIR_COUNT, MAX_PAIRS))
            .mapToObj(row -> (int) words.get(PAIRS_AT + row * PAIR_WORDS + 2))
            .toList();
    List<Long> newCode = new ArrayList<>();
    for (; knownCode < count(CONTROL_CODE_COUNT, MAX_CODE); knownCode++) {
      newCode.add(words.get(CODE_AT + knownCode));
    }
    int planned = count(CONTROL_PLANNED_COUNT, MAX_TURNS);
    return new Course(
        turns,
        words.get(CONTROL_DEADLOCKED) != 0,
        words.get(CONTROL_STEPS),
        words.get(CONTROL_LONG_RUNS),
        visits,
        orders,
        newCode,
        count(CONTROL_FOLLOWED, planned),
        count(CONTROL_LEFT_AT, planned) - 1);
  }

  private int count(int at, int most) {
    return (int) Math.max(0, Math.min(most, words.get(at)));
  }

  private void addPoint(long site) {
    if (site != 0
        && (site & Sites.CALL) == 0
        && points.size() < MAX_POINTS
        && points.add(site & ~Sites.SPLIT)) {
      words
          .put(POINTS_AT + points.size() - 1, site & ~Sites.SPLIT)
          .put(CONTROL_POINT_COUNT, points.size());
    }
  }

  private <T> void putRows(
      int countAt, int start, int most, List<T> rows, Function<T, long[]> layout) {
    int count = Math.min(most, rows.size());
    words.put(countAt, count);
    for (int row = 0; row < count; row++) {
      long[] fields = layout.apply(rows.get(row));
      words.put(start + row * fields.length, fields);
    }
  }
}
