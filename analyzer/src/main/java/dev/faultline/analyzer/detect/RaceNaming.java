package dev.faultline.analyzer.detect;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.analyzer.findings.SchemeOutcome;
import dev.faultline.analyzer.findings.SourceNames;
import dev.faultline.analyzer.order.EventRules;
import dev.faultline.analyzer.order.survey.Survey;
import dev.faultline.analyzer.order.walk.RecordedWalk;
import dev.faultline.analyzer.order.walk.WalkLimits;
import dev.faultline.analyzer.plan.BlockTable;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.plan.Units;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.Watcher;
import dev.faultline.models.schemes.hb.RaceDetectorType;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.models.units.UnitView;
import dev.faultline.trace.ProcessTrace;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * The second pass over one process. It has all the evidence about atomics, and checks the suspect
 * words exactly.
 *
 * @param end the walk's time up to which the suspects are known
 */
public record RaceNaming(
    ProcessTrace process,
    RaceDetectorType type,
    SuspectWords suspects,
    Units units,
    long end,
    Predicate<String> declaredAtomic,
    Control control) {
  private static final double SURVEY_SHARE = 0.7;

  /** The detector of the second pass, for a walk or a replay. */
  public static Watcher detector(
      RaceDetectorType type, SuspectWords suspects, Units units, Host host) {
    if (!units.followed()) {
      return type.name(suspects, host);
    }
    return new UnitView(
        host.threadCount(), type.name(suspects, UnitView.hostOfUnits(host, units.threadOfUnit())));
  }

  /** The same, up to an earlier time of the walk at most, and under another control. */
  public RaceNaming until(long time, Control other) {
    return new RaceNaming(
        process, type, suspects, units, Math.min(end, time), declaredAtomic, other);
  }

  /** The same for a detector whose races are among those that were searched for. */
  public RaceNaming by(RaceDetectorType other) {
    return new RaceNaming(process, other, suspects, units, end, declaredAtomic, control);
  }

  /**
   * Gives one finding for each kind and pair of call stacks.
   *
   * @param isNeedless may end it early
   * @param reasons is told why bytes have counted as atomic
   */
  public SchemeOutcome run(
      int jobs, BooleanSupplier isNeedless, Consumer<List<Plan.Evidence>> reasons) {
    BlockTable table = new BlockTable(process.program());
    table.findTailCalls();
    NamingInput.Position position = new NamingInput.Position();
    SchemeHost host =
        new SchemeHost(position, new SourceNames(table), 0, process.summary().threads(), 0);
    Watcher guards = host.judgeSource(position.heldLocks(), suspects);
    Watcher detector = detector(type, suspects, units, host);
    RecordedWalk.Limit surveyLimit = limit("Surveying", SURVEY_SHARE, end, isNeedless);
    NamingInput input =
        new NamingInput(table, units.followed(), suspects, position, guards, detector);
    try (Survey survey =
            control
                .timings()
                .of(
                    "survey",
                    () ->
                        Survey.of(
                            process,
                            table,
                            jobs,
                            surveyLimit,
                            () -> ContestedSuspects.of(suspects)));
        RecordedWalk walk = new RecordedWalk(process, table, jobs - 1, true);
        DetectorPipe pipe = new DetectorPipe(input, () -> jobs, control.timings())) {
      EventRules rules = new EventRules(walk, table, pipe, survey, declaredAtomic);
      control
          .timings()
          .run(
              "order again",
              () ->
                  walk.run(rules, limit("Naming races", 1, Math.min(end, survey.end), isNeedless)));
      pipe.drain();
      reasons.accept(rules.reasons());
    }
    // Its counts are those of the suspects alone.
    Measurements measured = new Measurements();
    detector.measure(measured);
    return host.outcome(this, out -> measured.caveats().forEach(out::caveat));
  }

  private RecordedWalk.Limit limit(
      String stage, double share, long time, BooleanSupplier isNeedless) {
    RecordedWalk.Limit usual = WalkLimits.of(control, stage, share, time);
    return walk -> isNeedless.getAsBoolean() || usual.isReached(walk);
  }
}
