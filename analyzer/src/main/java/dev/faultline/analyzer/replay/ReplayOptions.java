package dev.faultline.analyzer.replay;

import dev.faultline.analyzer.control.Deadline;
import dev.faultline.models.machine.common.CommonMachine;
import dev.faultline.models.settings.InstructionCounts;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.List;

/**
 * How to run one lane.
 *
 * @param seed 0 for no jitter
 */
public record ReplayOptions(long seed, Settings settings, Deadline deadline) {

  public static final Setting<Integer> SLICE =
      Setting.integer(
          "slice", 64, 1, 1 << 30, "Cycles that the earliest thread runs before the next may.");
  public static final Setting<Integer> CORES = CommonMachine.CORES;
  public static final Setting<Integer> QUANTUM =
      Setting.integer(
          "quantum", 100_000, 1, 1 << 30, "Cycles that a thread keeps a core that others want.");

  public static final Setting<Boolean> FILTER =
      Setting.flag(
          "filter",
          true,
          "Let hb and wcp check only the words that a first pass suspects. It changes no result.");

  public static final Setting<Long> WARMUP =
      new Setting<>(
          "warmup",
          Long.class,
          0L,
          InstructionCounts.FORM,
          "Instructions of all threads that fill the caches before anything is counted.",
          InstructionCounts::parse);

  public static final List<Setting<?>> SETTINGS = List.of(SLICE, CORES, QUANTUM, FILTER, WARMUP);
}
