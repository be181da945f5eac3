package dev.faultline.models.schemes.clean;

import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.machine.core.NoDetection;
import dev.faultline.models.settings.Setting;
import dev.faultline.models.settings.Settings;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.models.testing.Raised;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Drives CLEAN and its baseline call by call, with no scheduler. Sites count the accesses. */
final class Bench {
  static final long STACK = 0x7000_0000L;

  final Scheme scheme;
  final FakeHost host = new FakeHost(8);
  private final Scheme baseline;
  private long nextSite = 1;

  /** Takes settings as "key=value", without the scheme's prefix. */
  Bench(String... choices) {
    CleanType type = new CleanType();
    Settings settings = Settings.DEFAULTS;
    for (String choice : choices) {
      String[] parts = ("clean." + choice).split("=", 2);
      Setting<?> setting =
          type.settings().stream().filter(s -> s.key().equals(parts[0])).findFirst().orElseThrow();
      settings = settings.withText(setting, parts[1]);
    }
    scheme = type.create(settings, host);
    baseline = type.baselines(settings).get(NoDetection.NAME).apply(host);
  }

  Actor start(int id) {
    Actor actor = new Actor(id);
    scheme.threadStarted(actor);
    return actor;
  }

  /** Orders what one thread did before what the other does next. */
  void handOver(Actor from, Actor to) {
    scheme.release(from, 0);
    scheme.acquire(to, 0);
    // This brings its clock up to the release, as replay would.
    scheme.fence(to);
  }

  Measurements measure() {
    Measurements before = new Measurements();
    baseline.measure(before, Map.of());
    Measurements out = new Measurements();
    scheme.measure(out, Map.of(NoDetection.NAME, before));
    return out;
  }

  /** Each exception so far: kind, bytes, and the thread and site of both accesses. */
  List<String> raised() {
    return host.raised.stream().map(Bench::describe).toList();
  }

  private static String describe(Raised r) {
    return "%s %x+%d T%d@%d after T%d@%d"
        .formatted(
            r.kind().name(),
            r.address(),
            r.size(),
            r.thread(),
            r.site(),
            r.otherThread(),
            r.otherSite());
  }

  /** A thread on a core of its own. Thread 0 has a stack. */
  final class Actor implements ModelThread {
    private final int id;
    private long clock;
    boolean blocked;

    private Actor(int id) {
      this.id = id;
    }

    long read(long address, int size) {
      return access(address, size);
    }

    long write(long address, int size) {
      return access(address, size | AccessBits.WRITE);
    }

    /** Gives the cycles that the instruction took. */
    long access(long address, int bits) {
      AccessBatch batch = new AccessBatch(1);
      batch.address[0] = address;
      batch.bits[0] = bits;
      batch.site[0] = nextSite++;
      long before = clock++;
      scheme.access(this, batch, 0, 1);
      return clock - before;
    }

    @Override
    public int id() {
      return id;
    }

    @Override
    public int core() {
      return id;
    }

    @Override
    public long clock() {
      return clock;
    }

    @Override
    public long instructions() {
      return 0;
    }

    @Override
    public boolean isOwnStack(long address) {
      return id == 0 && address >= STACK;
    }

    @Override
    public void charge(long cycles) {
      clock += cycles;
    }

    @Override
    public void block() {
      blocked = true;
    }

    @Override
    public void wake() {
      blocked = false;
    }

    @Override
    public @Nullable ModelThread awaited() {
      return null;
    }

    @Override
    public boolean awaitsLockTurn() {
      return false;
    }

    @Override
    public @Nullable ModelThread awaitedLockHolder() {
      return null;
    }
  }
}
