package dev.faultline.models.machine.cache;

import static dev.faultline.models.machine.cache.CoherenceEvent.EVICT;
import static dev.faultline.models.machine.cache.CoherenceEvent.LOAD;
import static dev.faultline.models.machine.cache.CoherenceEvent.LOAD_ALONE;
import static dev.faultline.models.machine.cache.CoherenceEvent.OTHER_LOAD;
import static dev.faultline.models.machine.cache.CoherenceEvent.OTHER_STORE;
import static dev.faultline.models.machine.cache.CoherenceEvent.STORE;
import static dev.faultline.models.machine.cache.LineState.EXCLUSIVE;
import static dev.faultline.models.machine.cache.LineState.INVALID;
import static dev.faultline.models.machine.cache.LineState.MODIFIED;
import static dev.faultline.models.machine.cache.LineState.OWNED;
import static dev.faultline.models.machine.cache.LineState.SHARED;

/**
 * An invalidation protocol, as a table of state, event, next state and actions. Transactions are
 * atomic, so there are no transient states. A pair that is not listed changes and does nothing.
 */
public final class Protocol {
  /** Action: get the line's data. */
  public static final int FETCH = 1;

  /** Action: every other copy sees {@link CoherenceEvent#OTHER_STORE}. */
  public static final int INVALIDATE_OTHERS = 2;

  /** Action: send the data to the cache that asks. */
  public static final int SUPPLY = 4;

  /** Action: send the data to the next level. */
  public static final int WRITE_BACK = 8;

  private static final int NOTHING = 0;
  private static final int EVENTS = CoherenceEvent.values().length;

  public static final Protocol MSI = msi();
  public static final Protocol MESI = mesi();
  public static final Protocol MOESI = moesi();

  private final byte[] next = new byte[LineState.LETTERS.length() * EVENTS];
  private final int[] actions = new int[next.length];

  private Protocol() {
    for (int row = 0; row < next.length; row++) {
      next[row] = (byte) (row / EVENTS);
    }
  }

  public byte next(byte state, CoherenceEvent event) {
    return next[row(state, event)];
  }

  /** The actions as a set of bits. For a load or a store, none means a hit. */
  public int actions(byte state, CoherenceEvent event) {
    return actions[row(state, event)];
  }

  public boolean does(byte state, CoherenceEvent event, int action) {
    return (actions(state, event) & action) != 0;
  }

  private static Protocol msi() {
    return new Protocol()
        .on(INVALID, LOAD, SHARED, FETCH)
        .on(INVALID, LOAD_ALONE, SHARED, FETCH)
        .on(INVALID, STORE, MODIFIED, FETCH | INVALIDATE_OTHERS)
        .on(SHARED, STORE, MODIFIED, INVALIDATE_OTHERS)
        .on(SHARED, OTHER_STORE, INVALID, NOTHING)
        .on(SHARED, EVICT, INVALID, NOTHING)
        .on(MODIFIED, OTHER_LOAD, SHARED, SUPPLY | WRITE_BACK)
        .on(MODIFIED, OTHER_STORE, INVALID, SUPPLY)
        .on(MODIFIED, EVICT, INVALID, WRITE_BACK);
  }

  private static Protocol mesi() {
    return msi()
        .on(INVALID, LOAD_ALONE, EXCLUSIVE, FETCH)
        .on(EXCLUSIVE, STORE, MODIFIED, NOTHING)
        .on(EXCLUSIVE, OTHER_LOAD, SHARED, SUPPLY)
        .on(EXCLUSIVE, OTHER_STORE, INVALID, SUPPLY)
        .on(EXCLUSIVE, EVICT, INVALID, NOTHING);
  }

  private static Protocol moesi() {
    return mesi()
        .on(MODIFIED, OTHER_LOAD, OWNED, SUPPLY)
        .on(OWNED, STORE, MODIFIED, INVALIDATE_OTHERS)
        .on(OWNED, OTHER_LOAD, OWNED, SUPPLY)
        .on(OWNED, OTHER_STORE, INVALID, SUPPLY)
        .on(OWNED, EVICT, INVALID, WRITE_BACK);
  }

  private Protocol on(byte state, CoherenceEvent event, byte nextState, int todo) {
    next[row(state, event)] = nextState;
    actions[row(state, event)] = todo;
    return this;
  }

  @SuppressWarnings("EnumOrdinal")
  private static int row(byte state, CoherenceEvent event) {
    return state * EVENTS + event.ordinal();
  }
}
