package dev.faultline.analyzer.steering;

import dev.faultline.analyzer.control.Control;
import dev.faultline.analyzer.dataflow.BlockFlows;
import dev.faultline.analyzer.plan.Plan;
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
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs the replays of one plan, and gives an out-of-order core what it needs beyond the plan. */
public final class CoreReplays {
  private static final String STAGE = "races that steer the out-of-order core";

  private final Plan plan;
  private final Supplier<SuspectWords> suspects;
  private final ReplayOptions recordedOrder;
  private final BlockFlows flows;
  private @Nullable RecordedRaces races;

  public CoreReplays(Plan plan, Supplier<SuspectWords> suspects, Control control) {
    this.suspects = suspects;
    recordedOrder = new ReplayOptions(Schedule.RECORDED, 0, Settings.DEFAULTS, 1, control);
    this.plan = plan;
    flows = new BlockFlows(plan.blocks());
  }

  /** Runs a replay that has one model. Any Java thread may call it. */
  public void run(Replay replay, Scheme model, LongConsumer progress) {
    if (model instanceof Multicore machine && machine.needsDependences()) {
      requireDecoder();
      machine.follow(races());
      replay.trackLoads(flows);
    }
    replay.run(List.of(model), progress);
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
  private synchronized RecordedRaces races() {
    if (races == null) {
      int threads = plan.steps().size();
      ContestedWords contested = new ContestedWords(threads);
      List<Watcher> finders = contested.finders(suspects.get());
      Replay first = new Replay(plan, recordedOrder);
      first.name(0, STAGE);
      first.run(List.of(new WatcherGroup(finders.toArray(Watcher[]::new))), accesses -> {});
      RaceSurvey survey = new RaceSurvey(contested.words(), threads);
      if (!contested.words().isEmpty()) {
        Replay second = new Replay(plan, recordedOrder);
        second.name(0, STAGE);
        second.trackLoads(flows);
        second.run(List.of(new WatcherGroup(survey)), accesses -> {});
      }
      races = survey.result();
    }
    return races;
  }
}
