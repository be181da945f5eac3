package dev.faultline.models.schemes.avalon;

import static org.assertj.core.api.Assertions.assertThat;

import dev.faultline.models.Measurements;
import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.models.SchemeType;
import dev.faultline.models.settings.Settings;
import dev.faultline.models.testing.FakeHost;
import dev.faultline.trace.event.AccessBatch;
import dev.faultline.trace.event.AccessBits;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Cycles through recorded synchronisation. They need a thread that waits within its region. */
class SchedulerEdgesTest {
  private static final long X = 0x1000;
  private static final long Y = 0x2000;

  private final FakeHost host = new FakeHost(3);
  private final Scripted spinner = new Scripted(0);
  private final Scripted waiter = new Scripted(1);
  private final Scripted locker = new Scripted(2);
  private Scheme scheme;

  @Test
  void aSpinWaitForABlockedThreadRaises() {
    blockWaiterOnSpinner();
    await(spinner, waiter);
    assertThat(host.raised).map(raised -> raised.kind().name()).containsExactly("RAW-deadlock");
    assertThat(waiter.blocked).isFalse();
    assertThat(read(waiter, X)).isTrue();
    assertThat(measure().value("conflicts_avoided")).isZero();
  }

  @Test
  void aCycleThroughAHeldLockRaises() {
    blockWaiterOnSpinner();
    locker.lockTurn = true;
    locker.holder = waiter;
    await(locker, waiter);
    assertThat(waiter.blocked).isTrue();
    await(spinner, locker);
    assertThat(host.raised).hasSize(1);
    assertThat(measure().value("recorded_order_deadlocks")).isZero();
  }

  @Test
  void aCycleThroughAFreeLockIsCountedApart() {
    blockWaiterOnSpinner();
    locker.lockTurn = true;
    await(locker, waiter);
    await(spinner, locker);
    assertThat(host.raised).isEmpty();
    assertThat(waiter.blocked).isFalse();
    assertThat(read(waiter, X)).isTrue();
    assertThat(measure().value("recorded_order_deadlocks")).isEqualTo(1);
    assertThat(measure().value("consistency_exceptions")).isZero();
    assertThat(measure().caveats()).anyMatch(caveat -> caveat.contains("recorded lock order"));
  }

  @Test
  void aSuspectedConflictAloneNeverRaises() {
    start(RegionSchemes.AVALON_I);
    read(waiter, X);
    read(locker, X);
    scheme.endRegion(locker);
    read(spinner, Y);
    write(waiter, X);
    await(spinner, waiter);
    scheme.endRegion(waiter);
    assertThat(waiter.blocked).isFalse();
    assertThat(host.raised).isEmpty();
    assertThat(measure().value("false_wait_deadlocks")).isEqualTo(1);
  }

  @Test
  void aCycleThatNoEventAnnouncedIsBrokenWhenReplayIsStuck() {
    blockWaiterOnSpinner();
    spinner.awaited = waiter;
    scheme.stuck();
    assertThat(waiter.blocked).isFalse();
    assertThat(host.raised).hasSize(1);
  }

  private void start(SchemeType type) {
    scheme = type.create(Settings.DEFAULTS, host);
  }

  private void blockWaiterOnSpinner() {
    start(RegionSchemes.FASTRCD_A);
    write(spinner, X);
    assertThat(read(waiter, X)).isFalse();
    assertThat(waiter.blocked).isTrue();
  }

  private void await(Scripted thread, Scripted awaited) {
    thread.awaited = awaited;
    scheme.awaiting(thread);
  }

  private boolean read(Scripted thread, long address) {
    return access(thread, address, Long.BYTES);
  }

  private void write(Scripted thread, long address) {
    assertThat(access(thread, address, Long.BYTES | AccessBits.WRITE)).isTrue();
  }

  private boolean access(Scripted thread, long address, int bits) {
    AccessBatch batch = new AccessBatch(1);
    batch.address[0] = address;
    batch.bits[0] = bits;
    return scheme.access(thread, batch, 0, 1) == 1;
  }

  private Measurements measure() {
    Measurements out = new Measurements();
    scheme.measure(out, Map.of());
    return out;
  }

  private static final class Scripted implements ModelThread {
    private final int id;
    boolean blocked;
    boolean lockTurn;
    ModelThread awaited;
    ModelThread holder;

    Scripted(int id) {
      this.id = id;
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
      return 0;
    }

    @Override
    public long instructions() {
      return 0;
    }

    @Override
    public boolean isOwnStack(long address) {
      return false;
    }

    @Override
    public void charge(long cycles) {
      throw new UnsupportedOperationException();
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
    public ModelThread awaited() {
      return awaited;
    }

    @Override
    public boolean awaitsLockTurn() {
      return lockTurn;
    }

    @Override
    public ModelThread awaitedLockHolder() {
      return holder;
    }
  }
}
