package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.replay.ReplayOptions;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.SettingException;
import dev.faultline.models.settings.Settings;
import java.util.List;

/** Whether a replay is sampled, and how. */
public final class SampleSettings {
  /** The values of {@code --sample}. */
  public enum Mode {
    OFF,
    AUTO
  }

  public static final Setting<Mode> MODE =
      Setting.choice(
          "sample", Mode.OFF, "With auto, a long run's costs are estimated from samples.");
  public static final Setting<Integer> SAMPLES =
      Setting.integer("sample.count", 30, 6, 100_000, "Pieces of a sampled run that are replayed.");
  public static final Setting<Integer> PIECE =
      Setting.integer(
          "sample.piece",
          0,
          0,
          1 << 30,
          "Accesses in a piece; 0 chooses by the length of the run.");
  public static final Setting<Boolean> UNTIMED =
      Setting.flag(
          "sample.untimed",
          true,
          "Whether schemes with no timing are sampled too, or replayed whole.");

  public static final List<Setting<?>> SETTINGS = List.of(MODE, SAMPLES, PIECE, UNTIMED);

  private static final int USUAL_PIECES = 2500;
  private static final long SMALLEST_PIECE = 300_000;
  private static final long LARGEST_PIECE = 4_000_000;

  /** Each cut is kept in memory, and each piece is compared with each group. */
  private static final int MOST_PIECES = 20_000;

  /** With fewer pieces than this for each sample, sampling would save too little. */
  private static final int PIECES_PER_SAMPLE = 6;

  private SampleSettings() {}

  public static boolean isOn(Settings settings) {
    return settings.get(MODE) == Mode.AUTO;
  }

  /**
   * Throws a {@link SettingException} if sampling is on beside an option that needs the whole run.
   */
  public static void refuseConflicts(
      Settings settings, boolean isRecordedSchedule, boolean stopsAtFirst) {
    if (isOn(settings)) {
      refuse(stopsAtFirst, "--stop-at-first", "the first exception may lie outside the samples");
      refuse(isRecordedSchedule, "--schedule recorded", "a run is cut in logical time");
      refuse(
          settings.get(ReplayOptions.WARMUP) > 0,
          "--warmup",
          "each sample has a warm-up of its own");
    }
  }

  /**
   * Whether a run of so many accesses is too short to be sampled, with the pieces that were chosen.
   */
  public static boolean isShort(Settings settings, long accesses) {
    long fewest = settings.get(PIECE) > 0 ? 2 : (long) PIECES_PER_SAMPLE * settings.get(SAMPLES);
    return accesses / pieceLength(settings, accesses) < fewest;
  }

  static long pieceLength(Settings settings, long accesses) {
    long usual = Math.max(SMALLEST_PIECE, Math.min(LARGEST_PIECE, accesses / USUAL_PIECES));
    return Math.max(settings.get(PIECE) > 0 ? settings.get(PIECE) : usual, accesses / MOST_PIECES);
  }

  private static void refuse(boolean isChosen, String option, String reason) {
    if (isChosen) {
      throw new SettingException(
          "--sample auto does not go with "
              + option
              + ", since "
              + reason
              + "; leave one of them out");
    }
  }
}
