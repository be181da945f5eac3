package dev.faultline.trace.event;

/**
 * The size and flags of a replayed access, packed in an int.
 *
 * <p>An access has 1 to 64 bytes and any alignment, so it may cross lines. A read-modify-write is a
 * read and then a write. An access with neither {@link #ATOMIC} nor {@link #UNCHECKED} is data: it
 * belongs to the thread's current region.
 */
public final class AccessBits {
  public static final int MAX_SIZE = 64;
  public static final int SIZE_MASK = 0x7f;
  public static final int WRITE = 1 << 8;

  /**
   * Synchronisation, and a singleton region. It conflicts with the data accesses of others that
   * came before it, but leaves no history of its own.
   */
  public static final int ATOMIC = 1 << 9;

  /** Private to the runtime. It moves cache lines and takes time, but is never checked. */
  public static final int UNCHECKED = 1 << 10;

  /** Part of a locked instruction, which is a full fence. */
  public static final int LOCKED = 1 << 11;

  /** The thread's first access since it took a loop's back edge. */
  public static final int AFTER_BACK_EDGE = 1 << 12;

  /**
   * Its bytes are raced on, and steer a thread. The out-of-order core sets this, and is offered
   * such accesses in their recorded order.
   */
  public static final int STEERING = 1 << 13;

  /** If it is atomic, its memory order is known to be relaxed. Set beside the dependences. */
  public static final int RELAXED = 1 << 14;

  /**
   * Its bytes may be accessed both atomically and as data. A happens-before detector remembers such
   * an atomic access, and checks such a data access against those.
   */
  public static final int MIXED = 1 << 15;

  /**
   * A fence of the source comes before it, which needs no instruction on x86 but does on a weaker
   * machine. Set beside the dependences.
   */
  public static final int AFTER_SOURCE_FENCE = 1 << 16;

  /** The debug information gives it a volatile type. Set beside the dependences. */
  public static final int VOLATILE = 1 << 17;

  /** It cannot race, and a detector hears of it only because it may order critical sections. */
  public static final int ONLY_ORDERS = 1 << 18;

  private AccessBits() {}

  public static int size(int bits) {
    return bits & SIZE_MASK;
  }

  public static boolean isWrite(int bits) {
    return (bits & WRITE) != 0;
  }

  public static boolean isData(int bits) {
    return (bits & (ATOMIC | UNCHECKED)) == 0;
  }
}
