package dev.faultline.analyzer.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.findings.SchemeHost;
import dev.faultline.models.Host;
import dev.faultline.models.Measurements;
import dev.faultline.models.Schemes;
import dev.faultline.models.ThreadView;
import dev.faultline.models.Watcher;
import dev.faultline.models.WatcherType;
import dev.faultline.models.result.Analysis;
import dev.faultline.models.result.SchemeInfo;
import dev.faultline.models.settings.Settings;
import dev.faultline.trace.event.AccessBatch;
import java.util.List;
import java.util.SplittableRandom;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Lanes and decoders change no result. */
@Timeout(120)
@Tag("thorough")
class ManyCoresTest {
  private static final Pattern ACCESS = Pattern.compile("\\(0x(\\p{XDigit}+),(\\d)\\)\\|\\d+");

  /** Moves the accesses onto the borders of several pages, and lets them share a few sites. */
  private static String acrossPages(long seed, int threads, int events) {
    SplittableRandom random = new SplittableRandom(seed);
    return ACCESS
        .matcher(RandomTraces.racy(seed, threads, events))
        .replaceAll(
            access -> {
              long address = Long.parseLong(access.group(1), 16) - 12 + 4096L * random.nextInt(6);
              return "(0x%x,%s)|a.c:%d".formatted(address, access.group(2), 1 + random.nextInt(4));
            });
  }

  @Test
  void manyCoresFindWhatOneFinds() {
    for (long seed = 0; seed < 20; seed++) {
      Replays replay = Replays.of(acrossPages(seed, 4, 300)).seed(seed);
      Analysis alone = replay.jobs(1).analyze("hb");
      assertThat(alone.schemes().get(0).findings()).isNotEmpty();
      assertThat(replay.jobs(4 + (int) seed % 8).analyze("hb"))
          .as("seed %d", seed)
          .isEqualTo(alone);
    }
  }

  @Test
  void theSameEpochRuleHoldsHoweverManyPagesLieBetween() {
    StringBuilder text = new StringBuilder();
    for (int access = 0; access < 10_000; access++) {
      text.append("T0|r(0x%x,8)\n".formatted(4096 * (1 + access % 5000)));
    }
    for (int jobs : new int[] {1, 8}) {
      assertThat(Replays.metric(Replays.of(text.toString()).jobs(jobs).run("hb"), "same_epoch"))
          .isEqualTo(50);
    }
  }

  @Test
  void lanesShareManyBatchesOfManyThreads() {
    Replays replay = Replays.of(acrossPages(1, 100, 60_000));
    Analysis alone = replay.jobs(1).analyze("ce", "hb", "valor");
    assertThat(alone.schemes().get(1).findings().get(0).threads()).hasSize(64);
    for (int jobs : new int[] {2, 3, 12}) {
      assertThat(replay.jobs(jobs).analyze("ce", "hb", "valor")).isEqualTo(alone);
    }
  }

  @Test
  void theSamePairsAreKeptPastTheLimit() {
    StringBuilder text = new StringBuilder();
    int sites = (int) Math.sqrt(SchemeHost.MAX_SITE_PAIRS) + 1;
    for (int pair = 0; pair < sites * sites; pair++) {
      text.append("T0|w(0x%x,8)|a.c:%d\n".formatted(4096 + 8 * pair, 1 + pair / sites));
      text.append("T1|w(0x%x,8)|b.c:%d\n".formatted(4096 + 8 * pair, 1 + pair % sites));
    }
    Replays replay = Replays.of(text.toString()).recorded();
    Analysis alone = replay.jobs(1).analyze("hb");
    assertThat(alone.schemes().get(0).findings()).hasSize(SchemeHost.MAX_SITE_PAIRS);
    assertThat(replay.jobs(6).analyze("hb").equals(alone)).isTrue();
  }

  @Test
  void aFailureInOneLaneEndsTheOthers() {
    Replays replay = Replays.of(RandomTraces.raceFree(2, 2, 100_000)).jobs(4);
    assertThatThrownBy(
            () -> replay.analyze(List.of(Schemes.find("ce").orElseThrow(), new Failing())))
        .hasMessage("the model broke");
  }

  private static final class Failing implements WatcherType, Watcher {
    @Override
    public SchemeInfo info() {
      return new SchemeInfo("failing", "Failing", "", "", false, List.of());
    }

    @Override
    public Watcher watch(Settings settings, Host host) {
      return this;
    }

    @Override
    public void access(ThreadView thread, AccessBatch batch, int from, int to) {
      throw new IllegalStateException("the model broke");
    }

    @Override
    public void measure(Measurements out) {}
  }
}
