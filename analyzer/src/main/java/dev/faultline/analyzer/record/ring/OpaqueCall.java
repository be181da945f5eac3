package dev.faultline.analyzer.record.ring;

import com.carrotsearch.hppc.LongArrayList;
import dev.faultline.trace.event.EventType;
import dev.faultline.trace.event.Hook;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Follows one thread through an opaque call, for as long as nothing happens in it but further
 * calls, such as the malloc inside operator new. A check looks at none of that, so it need not be
 * stored.
 */
final class OpaqueCall {
  private static final int ARGUMENTS = 4;

  /** The arguments of the inner calls that have not returned. */
  private final LongArrayList inner = new LongArrayList(0);

  private boolean isOpen;

  boolean isOpen() {
    return isOpen;
  }

  /**
   * Follows an event, and says whether it can be left out.
   *
   * @param lateCall gets the arguments of each inner call that proves to be needed after all
   */
  boolean hides(EventType type, long a, long b, long c, long d, Consumer<long[]> lateCall) {
    if (type == EventType.CALL && isOpen) {
      inner.add(a, b);
      inner.add(c, d);
      return true;
    } else if (type == EventType.RETURN && !inner.isEmpty()) {
      inner.elementsCount -= ARGUMENTS;
      return true;
    } else if (type != EventType.SLICE) {
      for (int at = 0; at < inner.size(); at += ARGUMENTS) {
        lateCall.accept(Arrays.copyOfRange(inner.buffer, at, at + ARGUMENTS));
      }
      inner.elementsCount = 0;
      isOpen = type == EventType.CALL && Hook.ofCode(a).isOpaque();
    }
    return false;
  }
}
