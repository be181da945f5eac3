package dev.faultline.analyzer.steering;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.plan.Plan;
import dev.faultline.analyzer.replay.Lane;
import dev.faultline.analyzer.replay.Replay;
import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.analyzer.replay.Schedule;
import dev.faultline.models.Scheme;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherGroup;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.RecordedRaces;
import dev.faultline.models.schemes.hb.SuspectWords;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.x86.Disassembler;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives the out-of-order cores that replay a plan what they need beyond it. */
public final class CoreReplays {
  private static final String STAGE = "races that steer the out-of-order core";

  private final Plan plan;
  private final @Nullable Supplier<SuspectWords> suspects;
  private final Control control;
  private final Executor background;
  private final BlockFlows flows;
  private volatile boolean hasReordered;
  private @Nullable CompletableFuture<RecordedRaces> races;

  /** Without suspects, the cores keep the recorded order of no race. */
  public CoreReplays(
      Plan plan, @Nullable Supplier<SuspectWords> suspects, Control control, Executor background) {
    this.suspects = suspects;
    this.control = control;
    this.background = background;
    this.plan = plan;
    flows = new BlockFlows(plan.blocks());
  }

  /** Readies a lane for its model. It must not run before the result is complete. */
  public CompletableFuture<?> prepare(Lane lane, Scheme model) {
    if (!(model instanceof Multicore machine && machine.needsDependences())) {
      return CompletableFuture.completedFuture(null);
    }
    requireDecoder();
    lane.trackLoads(flows);
    if (machine.reorders()) {
      hasReordered = true;
    }
    Supplier<SuspectWords> search = suspects;
    if (search == null) {
      return CompletableFuture.completedFuture(null);
    } else if (races == null) {
      races = CompletableFuture.supplyAsync(() -> findRaces(search.get()), background);
    }
    return races.thenAccept(machine::follow);
  }

  /** Whether any lane has had out-of-order cores. */
  public boolean hasReordered() {
    return hasReordered;
  }

  /** Without dependences, a core would predict violations that no machine gives. */
  private void requireDecoder() {
    boolean hasCode =
        plan.blocks().program.instructions().stream().anyMatch(code -> !code.bytes().isEmpty());
    if (hasCode && Disassembler.failure().isPresent()) {
      throw new SettingException(
          "the out-of-order core needs Capstone to find register dependences, and it does not"
              + " load: 'faultline doctor' says why");
    }
  }

  /** It takes a walk of the recorded order to find the words, and a second if there are any. */
  private RecordedRaces findRaces(SuspectWords words) {
    int threads = plan.steps().size();
    Replay replay = new Replay(plan, Schedule.RECORDED, 1, control.timings());
    ContestedWords contested = new ContestedWords(threads);
    replay.run(laneOf(replay, contested.finders(words)));
    RaceSurvey survey = new RaceSurvey(contested.words(), threads);
    if (!contested.words().isEmpty()) {
      Lane second = laneOf(replay, List.of(survey));
      second.trackLoads(flows);
      replay.run(second);
    }
    return survey.result();
  }

  private Lane laneOf(Replay replay, List<Watcher> watchers) {
    Lane lane = replay.newLane(new ReplayOptions(0, Settings.DEFAULTS, control.deadline()));
    lane.name(STAGE);
    lane.feed(new WatcherGroup(watchers.toArray(Watcher[]::new)), accesses -> {});
    return lane;
  }
}
