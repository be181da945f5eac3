package dev.faultline.models.testing;

import dev.faultline.models.ModelThread;
import dev.faultline.models.Scheme;
import dev.faultline.trace.event.AccessBatch;
import org.jspecify.annotations.Nullable;

/** A thread whose clock moves only by what a scheme charges. */
public final class TimedThread implements ModelThread {
  private final int id;
  private final int core;
  private final AccessBatch batch = new AccessBatch(1);
  private long clock;
  public boolean blocked;

  public TimedThread(int id, int core) {
    this.id = id;
    this.core = core;
  }

  /** Gives the access's latency, with the cycle of its instruction. */
  public long access(Scheme scheme, long address, int bits, long site) {
    batch.address[0] = address;
    batch.bits[0] = bits;
    batch.site[0] = site;
    long before = clock;
    scheme.access(this, batch, 0, 1);
    return 1 + clock - before;
  }

  /** Gives the cycles that it takes. */
  public long endRegion(Scheme scheme) {
    long before = clock;
    scheme.endRegion(this);
    return clock - before;
  }

  @Override
  public int id() {
    return id;
  }

  @Override
  public int core() {
    return core;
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
    return false;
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
