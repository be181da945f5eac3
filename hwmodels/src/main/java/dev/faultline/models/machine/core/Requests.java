package dev.faultline.models.machine.core;

import dev.faultline.models.machine.hierarchy.CoherenceListener;
import dev.faultline.models.machine.hierarchy.Transaction;
import org.jspecify.annotations.Nullable;

/** What the access in hand has asked of the interconnect. */
final class Requests implements CoherenceListener {
  private final @Nullable Bus bus;

  int transactions;
  int fetches;
  int writeBacks;

  /** Whether it took a line, or the right to write one, from another core. */
  boolean contended;

  Requests(@Nullable Bus bus) {
    this.bus = bus;
  }

  @Override
  public void transaction(int core, long line, Transaction kind) {
    transactions++;
    fetches += kind == Transaction.UPGRADE ? 0 : 1;
  }

  @Override
  public void downgraded(int core, long line) {
    contended = true;
  }

  @Override
  public void invalidated(int core, long line) {
    contended = true;
  }

  @Override
  public void evicted(int core, long line, boolean dirty) {
    writeBacks += dirty ? 1 : 0;
  }

  /** Sends them at a time, forgets them, and gives the ticks that they waited for the bus. */
  long send(long tick) {
    long wait = 0;
    if (bus != null) {
      wait = bus.book(tick, transactions * Bus.MESSAGE_CYCLES + fetches * bus.lineCycles());
      bus.book(tick, writeBacks * (Bus.MESSAGE_CYCLES + bus.lineCycles()));
    }
    transactions = 0;
    fetches = 0;
    writeBacks = 0;
    contended = false;
    return wait;
  }
}
