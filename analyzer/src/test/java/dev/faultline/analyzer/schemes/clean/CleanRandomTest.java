package dev.faultline.analyzer.schemes.clean;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.analyzer.RandomTraces;
import dev.faultline.analyzer.Replays;
import dev.faultline.analyzer.schemes.clean.PlainDetector.Race;
import dev.faultline.models.Host;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.result.AccessSite;
import dev.faultline.models.result.ExceptionKind;
import dev.faultline.models.result.Variable;
import dev.faultline.models.schemes.clean.CleanType;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("thorough")
class CleanRandomTest {
  private static final SchemeType CLEAN = new CleanType();
  private static final Settings TINY_CACHES =
      with(with(with(Settings.DEFAULTS, "l1-kb", "1"), "l2-kb", "0"), "shared-kb", "0");

  @Test
  void raisesFirstWhereThePlainDetectorDoesWithAndWithoutCompaction() {
    int racy = 0;
    for (int seed = 0; seed < 10_000; seed++) {
      String trace = seed % 4 == 0 ? RandomTraces.racy(seed, 3, 24) : ChurningTraces.of(seed, 40);
      Raises compact = new Raises(TINY_CACHES);
      Raises uncompacted = new Raises(with(TINY_CACHES, "layout", "four-bytes"));
      PlainDetector plain = replay(trace, seed, compact, uncompacted);

      assertThat(first(compact.bytes)).as("seed %d", seed).isEqualTo(first(plain.races));
      assertThat(compact.notAmong(plain.races)).as("seed %d", seed).isEmpty();
      assertThat(uncompacted.bytes).as("seed %d", seed).isEqualTo(compact.bytes);
      racy += plain.races.isEmpty() ? 0 : 1;
    }
    assertThat(racy).as("traces with a race").isBetween(2000, 8000);
  }

  @Test
  void rolloverAndReusedIdsRaiseNothingFalse() {
    Settings tiny = with(with(TINY_CACHES, "clock-bits", "3"), "thread-bits", "4");
    int resets = 0;
    int raised = 0;
    for (int seed = 0; seed < 400; seed++) {
      String trace =
          seed % 4 == 0 ? RandomTraces.raceFree(seed, 4, 300) : ChurningTraces.of(seed, 200);
      Raises raises = new Raises(tiny);
      PlainDetector plain = replay(trace, seed, raises);
      assertThat(raises.notAmong(plain.races)).as("seed %d", seed).isEmpty();
      resets += plain.stalls;
      raised += raises.bytes.size();
    }
    assertThat(resets).isGreaterThan(2000);
    assertThat(raised).isGreaterThan(400);
  }

  @Test
  void rolloverKeepsRegionsIsolated() {
    int broken = 0;
    for (int seed = 0; seed < 400; seed++) {
      Raises raises = new Raises(with(TINY_CACHES, "clock-bits", "3"));
      // A thread that waits to reuse memory stands still inside a region, where a reset may find
      // it.
      String trace = ChurningTraces.of(seed, 100).replaceAll(".*forget.*", "");
      PlainDetector plain = replay(trace, seed, raises);
      assertThat(raises.bytes).as("seed %d", seed).containsAll(plain.brokenIsolation);
      broken += plain.stalls > 0 ? plain.brokenIsolation.size() : 0;
    }
    assertThat(broken).isGreaterThan(20);
  }

  private static PlainDetector replay(String trace, int seed, Raises... models) {
    List<PlainDetector> made = new ArrayList<>();
    Replays replays = Replays.of(trace).seed(seed);
    (seed % 3 == 0 ? replays.recorded() : replays)
        .observe(
            host -> {
              List<Scheme> schemes = List.of(models).stream().map(m -> m.create(host)).toList();
              made.add(new PlainDetector(host.threadCount(), schemes));
              return made.get(0);
            });
    return made.get(0);
  }

  /** Without the writer, of whom the plain detector may know several. */
  private static Optional<Race> first(List<Race> races) {
    return races.stream()
        .findFirst()
        .map(r -> new Race(r.kind(), r.address(), r.thread(), r.site(), 0));
  }

  private static Settings with(Settings settings, String key, String value) {
    Setting<?> setting =
        CLEAN.settings().stream()
            .filter(candidate -> candidate.key().equals("clean." + key))
            .findFirst()
            .orElseThrow();
    return settings.withText(setting, value);
  }

  /** Hosts one model, and lists each byte that it raises on. */
  private static final class Raises implements Host {
    final List<Race> bytes = new ArrayList<>();
    private final Settings settings;
    private int threadCount;

    Raises(Settings settings) {
      this.settings = settings;
    }

    List<Race> notAmong(List<Race> races) {
      Set<Race> real = new HashSet<>(races);
      return bytes.stream().filter(race -> !real.contains(race)).toList();
    }

    Scheme create(Host real) {
      threadCount = real.threadCount();
      return CLEAN.create(settings, this);
    }

    @Override
    public @Nullable Detail raise(
        ExceptionKind kind, long address, int size, int thread, long site, int other, long its) {
      for (int n = 0; n < size; n++) {
        bytes.add(new Race(kind.name(), address + n, thread, site, other));
      }
      return null;
    }

    @Override
    public long seed() {
      return 0;
    }

    @Override
    public int threadCount() {
      return threadCount;
    }

    @Override
    public Variable variableAt(long address) {
      throw new UnsupportedOperationException();
    }

    @Override
    public AccessSite describe(int thread, long site) {
      throw new UnsupportedOperationException();
    }
  }
}
