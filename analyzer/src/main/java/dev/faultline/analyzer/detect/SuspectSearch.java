package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.bugs.BugSearch;
import dev.faultline.analyzer.bugs.ProcessBugs;
import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.order.EventRules;
import dev.faultline.analyzer.order.survey.Survey;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.order.walk.WalkLimits;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Units;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.models.schemes.hb.SuspectFinder;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.models.units.UnitView;
import dev.faultline.trace.ProcessTrace;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.Predicate;

/**
 * The first pass over one process. It follows a trace as it grows, and needs no survey: an atomic
 * that it does not know yet only makes it suspect more.
 *
 * <p>OpenMP's units of work do need a survey. For those it waits until it has the whole trace.
 */
public final class SuspectSearch implements AutoCloseable {
  /** Who will check the suspects. */
  public enum Purpose {
    /** A walk in the recorded order, with OpenMP's units of work as threads. */
    WALK,
    /** A replay, which may move an unordered access into another life of its memory. */
    REPLAY,
    /** The same, for a model that knows only the real threads. */
    REPLAY_WITHOUT_UNITS
  }

  private static final String STAGE = "order";

  /** The share of an interrupted check's time by which the search must end. */
  private static final double SHARE = 0.2;

  private final RaceDetectorType type;
  private final Predicate<String> declaredAtomic;
  private final Purpose purpose;
  private final IntSupplier cores;
  private final Control control;
  private final BlockTable table;
  private final RecordedWalk walk;
  private final DetectorPipe pipe;
  private final EventRules rules;

  private SuspectWords words = new SuspectWords();
  private SuspectFinder finder;
  private BugSearch bugs;
  private boolean isWhole;
  private List<Plan.Evidence> reasons = List.of();
  private Units units = Units.NONE;
  private ProcessTrace process;

  /** The time up to which the walk after a survey came. */
  private long end;

  /**
   * Begins a search, and does no work yet.
   *
   * @param cores how many it may use at the moment
   */
  public SuspectSearch(
      ProcessTrace process,
      RaceDetectorType type,
      Predicate<String> declaredAtomic,
      Purpose purpose,
      IntSupplier cores,
      Control control) {
    this.process = process;
    this.type = type;
    this.declaredAtomic = declaredAtomic;
    this.purpose = purpose;
    this.cores = cores;
    this.control = control;
    table = new BlockTable(process.program());
    walk = new RecordedWalk(process, table, cores.getAsInt() - 1, true);
    finder = type.search(words);
    pipe = pipeTo(new SearchInput(table, finder));
    rules = new EventRules(walk, table, pipe, null, declaredAtomic);
    bugs = new BugSearch(walk, table, rules);
  }

  /** Searches a whole trace. */
  public static SuspectWords in(
      ProcessTrace process,
      RaceDetectorType type,
      Predicate<String> declaredAtomic,
      Purpose purpose,
      Control control) {
    try (SuspectSearch search =
        new SuspectSearch(process, type, declaredAtomic, purpose, () -> 1, control)) {
      return search.ofWhole();
    }
  }

  /** Searches all of the trace that it was begun with. */
  public SuspectWords ofWhole() {
    advanceTo(process, walk -> false);
    finish();
    return words;
  }

  /**
   * Goes on through a longer prefix of the process.
   *
   * @param observer hears of the walk now and then, and may end it
   */
  public void advanceTo(ProcessTrace longer, RecordedWalk.Limit observer) {
    RecordedWalk.Limit limit =
        at -> waitsForWholeTrace() || observer.isReached(at) || control.deadline().stops(SHARE);
    control
        .timings()
        .run(
            STAGE,
            () -> {
              walk.run(bugs, limit); // The detector reads the table too.
              pipe.drain();
              process = longer;
              table.extendTo(longer.program());
              rules.addCode();

              walk.extendTo(longer);
              isWhole = walk.run(bugs, limit);
            });
  }

  /** The process has ended. */
  public void finish() {
    pipe.drain();
    reasons = rules.reasons();
    if (waitsForWholeTrace()) {
      control.timings().run(STAGE, this::searchWithSurvey);
    }
  }

  /** The second pass over what has been searched so far. It may run on another Java thread. */
  public RaceNaming naming() {
    pipe.drain();
    return new RaceNaming(
        process,
        type,
        words.copy(),
        units,
        waitsForWholeTrace() ? end : walk.time(),
        declaredAtomic,
        control);
  }

  /** The other bugs of a finished search. */
  public ProcessBugs bugs() {
    return control
        .timings()
        .of(
            "other bugs",
            () ->
                new ProcessBugs(
                    process,
                    table,
                    bugs,
                    isWhole,
                    new ProcessBugs.Suspects(words, finder.usedAfterFree()),
                    declaredAtomic,
                    control));
  }

  /** While the search goes on, it may be a little behind. */
  public int suspectCount() {
    return waitsForWholeTrace() && end == 0 ? 0 : words.count();
  }

  public BlockTable table() {
    return table;
  }

  /** Why bytes have counted as atomic. */
  public List<Plan.Evidence> reasons() {
    return reasons;
  }

  public Units units() {
    return units;
  }

  @Override
  public void close() {
    pipe.close();
    walk.close();
  }

  private DetectorPipe pipeTo(DetectorInput input) {
    input.forgets = purpose == Purpose.WALK;
    return new DetectorPipe(input, cores, control.timings());
  }

  private boolean waitsForWholeTrace() {
    return purpose != Purpose.REPLAY_WITHOUT_UNITS && rules.needsSurvey();
  }

  private void searchWithSurvey() {
    try (Survey survey =
        Survey.of(
            process,
            table,
            cores.getAsInt(),
            WalkLimits.of(control, "Surveying", 2 * SHARE, Long.MAX_VALUE),
            () -> null)) {
      search(survey, true);
      if (!units.followed()) {
        search(survey, false);
      }
    }
  }

  private void search(Survey survey, boolean followsUnits) {
    words = new SuspectWords();
    finder = type.search(words);
    DetectorInput input =
        followsUnits
            ? new DetectorInput(
                table, true, new UnitView(process.summary().threads(), finder.watcher()))
            : new SearchInput(table, finder);
    try (RecordedWalk again =
            new RecordedWalk(process, table, cores.getAsInt() - 1, !followsUnits);
        DetectorPipe fed = pipeTo(input)) {
      EventRules surveyed = new EventRules(again, table, fed, survey, declaredAtomic);
      bugs = new BugSearch(again, table, surveyed);
      isWhole = again.run(bugs, WalkLimits.of(control, "Checking", 3 * SHARE, survey.end));
      fed.drain();
      end = again.time();
      reasons = surveyed.reasons();
      units = surveyed.units();
    }
  }
}
