package dev.faultline.analyzer.sample;

import dev.faultline.analyzer.replay.Skim;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.machine.core.Multicore;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.machine.hierarchy.Level;
import dev.faultline.models.machine.hierarchy.Machine;
import dev.faultline.models.settings.Settings;
import java.util.List;
import java.util.stream.Stream;

/** The lines of 64 bytes that a core's own caches hold, and that the shared one does. */
public record CacheSizes(int privateLines, int sharedLines) {
  /** For a model that says nothing of its caches. */
  private static final CacheSizes UNKNOWN = new CacheSizes(4096, 0);

  private static final int LINES_PER_KILOBYTE = 1024 / Skim.LINE_BYTES;

  /** Those of the timed ones among these schemes. */
  public static List<CacheSizes> allOf(List<SchemeType> schemes, Settings settings) {
    return machinesOf(schemes, settings).map(CacheSizes::of).toList();
  }

  /** Those of the first machine that has all three levels, or else of the common one. */
  public static CacheSizes usualOf(List<SchemeType> schemes, Settings settings) {
    return of(
        machinesOf(schemes, settings)
            .filter(machine -> machine.l2() != null && machine.shared() != null)
            .findFirst()
            .orElse(Machine.COMMON));
  }

  /** A scheme has the machine of its baselines. */
  private static Stream<Machine> machinesOf(List<SchemeType> schemes, Settings settings) {
    return schemes.stream()
        .flatMap(type -> type.baselines(settings).values().stream())
        .filter(NoDetection.class::isInstance)
        .map(baseline -> ((NoDetection) baseline).design().machine());
  }

  static CacheSizes of(Scheme model) {
    return model instanceof Multicore timed ? of(timed.machine()) : UNKNOWN;
  }

  /** Sets fill unevenly, so it takes more lines than a cache holds to replace all of them. */
  static int enoughToFill(int lines) {
    return lines + lines / 4;
  }

  private static CacheSizes of(Machine machine) {
    Level shared = machine.shared();
    return new CacheSizes(
        machine.outermostPrivate().kilobytes() * LINES_PER_KILOBYTE,
        shared == null ? 0 : shared.kilobytes() * LINES_PER_KILOBYTE);
  }
}
