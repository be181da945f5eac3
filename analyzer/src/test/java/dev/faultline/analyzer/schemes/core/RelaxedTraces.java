package dev.faultline.analyzer.schemes.core;

import dev.faultline.analyzer.Replays;
import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Settings;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.Function;

/** What the tests of DRFx and Vulcan share. */
public final class RelaxedTraces {
  private RelaxedTraces() {}

  /** A scheme with its own baselines, and a model that the test makes. */
  public static SchemeType observed(SchemeType type, BiFunction<Settings, Host, Scheme> model) {
    return new SchemeType() {
      @Override
      public SchemeInfo info() {
        return type.info();
      }

      @Override
      public Scheme create(Settings settings, Host host) {
        return model.apply(settings, host);
      }

      @Override
      public Map<String, Function<Host, Scheme>> baselines(Settings settings) {
        return type.baselines(settings);
      }
    };
  }

  /**
   * Threads with few fences, whose accesses of any size and alignment are private or, now and then,
   * in some shared lines. Each line's location is its number.
   */
  public static String unfenced(Random random, int threads, int events) {
    int span = 8 << random.nextInt(6);
    int sharedOdds = 1 << random.nextInt(5);
    int widest = random.nextInt(8) == 0 ? 7 : 4;
    StringBuilder text = new StringBuilder();
    for (int line = 1; line <= events; line++) {
      int thread = random.nextInt(threads);
      int size = 1 << random.nextInt(widest);
      int address = 0x1000 + random.nextInt(span);
      address += random.nextInt(sharedOdds) == 0 ? 0 : 0x1100 * (thread + 1);
      address &= random.nextInt(4) == 0 ? -1 : -size;
      String access = (random.nextInt(3) == 0 ? "w(" : "r(") + address + "," + size;
      String operation =
          switch (random.nextInt(60)) {
            case 0 -> "fence()";
            case 1 -> "insns(" + random.nextInt(200) + ")";
            case 2 -> access + ",atomic)";
            case 3, 4 -> access + ",unchecked)";
            case 5, 6, 7, 8, 9, 10, 11, 12 -> access + ",loop)";
            case 13 -> "syscall()";
            default -> access + ")";
          };
      text.append('T').append(thread).append('|').append(operation).append('|');
      text.append(line).append('\n');
    }
    return text.toString();
  }

  /** Gives a scheme a random small core that stalls often, and replay a random schedule. */
  public static Replays onRandomCore(String trace, String scheme, Random random) {
    Replays replays =
        Replays.of(trace)
            .seed(random.nextInt(1000))
            .set("slice", 1 << random.nextInt(8))
            .set("cores", random.nextInt(6) == 0 ? 2 : 0)
            .set("quantum", 200)
            .set(scheme + ".l1-kb", 1)
            .set(scheme + ".l2-kb", 2 * random.nextInt(2))
            .set(scheme + ".shared-kb", 4)
            .set(scheme + ".line-bytes", 4 << random.nextInt(5))
            .set(scheme + ".issue-width", 1 << random.nextInt(3))
            .set(scheme + ".rob", 4 << random.nextInt(5))
            .set(scheme + ".store-buffer", 1 + random.nextInt(8))
            .set(scheme + ".memory-latency", 20 + random.nextInt(100))
            .set(scheme + ".stall-interval", 2 + random.nextInt(30))
            .set(scheme + ".stall-cycles", random.nextInt(60));
    return random.nextInt(5) == 0 ? replays.recorded() : replays;
  }
}
